// The flood's ground, solids and walls, in a zone's own coordinates. Heights are those before any
// earthquake.
#pragma once

#include "water/sph/surroundings.h"
#include "water/zones/plan.h"

typedef struct {
    SphSurroundings surroundings;
    double bottom, top;
    int32_t *structures; // for each of the zone's, its index among the flood's
} ZoneSite;

Status zone_site_read(Arena *arena, const ZonePlan *plan, ZoneSite *site);
// The highest wall between two places, or -infinity.
double zone_site_crest(const ZoneSite *site, const double from[2], const double to[2]);
