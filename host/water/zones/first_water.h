// The grid's water, as a zone's first particles are made from it.
#pragma once

#include "water/zones/cover.h"

typedef struct {
    const ZonePlan *plan;
    const ZoneSite *site;
    const FloodBox *window;
    const FloodWater *waters; // in the window's cells; NULL for none
} ZoneFirstWater;

SphFirstColumn zone_first_column(const ZoneFirstWater *first, Float3 at);
// In the particles' units. No column is higher, or faster.
void zone_first_bounds(const ZoneFirstWater *first, double *highest, double *fastest);
