// The kernels of a step, in order. Each runs over the particles unless it says otherwise.
#pragma once

#include "device/kernel.h"
#include "sph/water.h"

typedef struct {
    Water water;
    int side;
} SideArgs;

DECLARE_KERNEL(sph_gauge_inflow, SideArgs) // over a side's gauges
DECLARE_KERNEL(sph_predict, Water)
DECLARE_KERNEL(sph_apply_walls, Water)
DECLARE_KERNEL(sph_pose_pressure, Water)
DECLARE_KERNEL(sph_sweep_pressure, Water) // writes older_change: swap the two afterwards
DECLARE_KERNEL(sph_correct, Water)
DECLARE_KERNEL(sph_move, Water)

// Splitting: marks go into cells.order, which is scanned between the two.
DECLARE_KERNEL(sph_mark_splits, Water)
DECLARE_KERNEL(sph_split, Water)

// Takes positions from `predicted`. particles.count is still that from before the splits.
DECLARE_KERNEL(sph_make_keys, Water)
// Fills position, spare_traits, and `wall` with the velocities; and takes the tally.
DECLARE_KERNEL(sph_gather, Water)
DECLARE_KERNEL(sph_index_buckets, Water)   // over buckets
DECLARE_KERNEL(sph_find_neighbours, Water) // over clusters
