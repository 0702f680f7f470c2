// The water at the start, in the kernels' units.
#pragma once

#include "water/initial_water.h"
#include "water/sph/basin.h"

typedef struct {
    const Shape *shape; // NULL for water that is everywhere
    double level;       // infinite for a shape that is filled to its top
    Float3 velocity;
    bool is_still; // it carries the waves and humps
    const InitialWaterSettings *given;
    JoinedCells joined;                  // for each square of a spacing; NULL without `from`
    const SphSurroundings *surroundings; // if they give its level and velocity
} SphWaterRegion;

typedef struct {
    SphWaterRegion *regions;
    size_t count;
    ShapeSet shapes;
    SolitaryWave *waves;
    WaterHump *humps;
    size_t wave_count, hump_count;
    double still_level; // NaN if there is no still water
    // From a coarse survey that ignores solids and overlaps.
    double volume, deepest, highest, fastest;
} SphInitialWater;

typedef struct {
    double bottom, top; // there is no water unless top > bottom
} SphWetRange;

Status sph_initial_water_read(Arena *arena, const SphProblem *problem, const SphBasin *basin,
                              SphInitialWater *initial);

// Once the basin has its patches: cuts off the water that is not joined to its place.
Status sph_initial_water_join(Arena *arena, const SphBasin *basin, SphInitialWater *initial);

// Whether a place is not cut off from the region's own.
bool sph_region_reaches(const SphWaterRegion *region, const SphSite *site, Float3 at);
// Where a region has water over a place. It counts up to `margin` beyond its sides.
SphWetRange sph_region_range(const SphInitialWater *initial, const SphWaterRegion *region,
                             const SphSite *site, Float3 ground, float margin);
