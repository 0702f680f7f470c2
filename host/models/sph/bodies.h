// The water at the start, in the kernels' units.
#pragma once

#include "models/sph/basin.h"
#include "water/solitary_wave.h"

typedef struct {
    const Shape *shape; // NULL for the still water, which carries the waves
    double level;       // infinite for a shape that is filled to its top
    Float3 velocity;
} SphWaterRegion;

typedef struct {
    SphWaterRegion *items;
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

Status bodies_read(Arena *arena, const SphSettings *settings, const SphBasin *basin,
                   SphInitialWater *bodies);

// Where a body stands over a place. It counts up to `margin` beyond its sides.
SphWetRange body_extent(const SphInitialWater *bodies, const SphWaterRegion *body,
                        const SphSite *site, Float3 ground, float margin);
