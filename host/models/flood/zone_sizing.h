// Whether the zones will fit in memory once they fill.
#pragma once

#include "models/flood/sides.h"
#include "water/zones/zone.h"

// How full they are taken to get: up to a level, and at least so deep everywhere.
typedef struct {
    double level, least_depth;
} ZoneFilling;

ZoneFilling flood_zone_filling(const FloodSides *sides, const FloodSurvey *survey);
// By its area alone, before anything of its size is made.
Status flood_zone_check_area(const Run *run, const ZonePlan *plan, ZoneFilling filling);

typedef struct {
    const ZonePlan *plan;
    double particles, bytes;
} ZoneSize;

// With the grids, whose memory the run has noted. It notes the greater need, and the particles.
Status flood_zones_check_memory(Run *run, const ZoneSize *sizes, size_t count);
