// The first state: every channel is occupied at random, with a chance that the host works out.
#pragma once

#include "device/kernel.h"
#include "lattice/grid.h"

enum { OCCUPANCY_BITS = 31 };

// For one row, in units of 2^-OCCUPANCY_BITS: outside the drop or slab, and inside.
typedef struct {
    uint32_t outside[MAX_CHANNELS], inside[MAX_CHANNELS];
} RowOccupancy;

typedef struct {
    LatticeGrid grid;
    Planes planes;
    const RowOccupancy *occupancy;
    const uint64_t *inside, *solid; // either may be NULL
    uint64_t seed;
} FillArgs;

DECLARE_KERNEL(lattice_fill, FillArgs) // for each piece
