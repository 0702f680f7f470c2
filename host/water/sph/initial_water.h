// The water at the start, in the kernels' units.
#pragma once

#include "water/solitary_wave.h"
#include "water/sph/basin.h"

typedef struct {
    const Shape *shape; // NULL for the still water, which carries the waves
    double level;       // infinite for a shape that is filled to its top
    Float3 velocity;
} SphWaterRegion;

typedef struct {
    SphWaterRegion *regions;
    size_t count;
    ShapeSet shapes;
    SolitaryWave *waves;
    size_t wave_count;
    double still_level; // NaN if there is no still water
    // From a coarse survey that ignores solids and overlaps.
    double volume, deepest, highest, fastest;
} SphInitialWater;

typedef struct {
    double bottom, top; // there is no water unless top > bottom
} SphWetRange;

Status sph_initial_water_read(Arena *arena, const SphProblem *problem, const SphBasin *basin,
                              SphInitialWater *initial);

// Where a region has water over a place. It counts up to `margin` beyond its sides.
SphWetRange sph_region_range(const SphInitialWater *initial, const SphWaterRegion *region,
                             const SphSite *site, Float3 ground, float margin);
