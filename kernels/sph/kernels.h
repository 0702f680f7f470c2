// The kernels of a step, in order. Each runs over the particles unless it says otherwise.
#pragma once

#include "device/kernel.h"
#include "sph/water.h"

typedef struct {
    SphWater water;
    int side;
} SphSideArgs;

DECLARE_KERNEL(sph_gauge_inflow, SphSideArgs) // over a side's gauges
DECLARE_KERNEL(sph_predict, SphWater)
DECLARE_KERNEL(sph_apply_walls, SphWater)
DECLARE_KERNEL(sph_assemble_pressure, SphWater)
DECLARE_KERNEL(sph_sweep_pressure, SphWater) // then swap increment and next_increment
DECLARE_KERNEL(sph_correct, SphWater)
DECLARE_KERNEL(sph_move, SphWater)

// Splitting: marks go into twin_offsets, which is scanned between the two.
DECLARE_KERNEL(sph_mark_splits, SphWater)
DECLARE_KERNEL(sph_split, SphWater)

// particles.count is still that from before the splits.
DECLARE_KERNEL(sph_make_keys, SphWater)
// Fills position, sorted_velocity and sorted_properties, and takes the tally.
DECLARE_KERNEL(sph_gather, SphWater)
DECLARE_KERNEL(sph_index_buckets, SphWater)   // over buckets
DECLARE_KERNEL(sph_find_neighbours, SphWater) // over clusters
