// The first state: every channel is occupied at random, with a chance that the host works out.
#pragma once

#include "device/kernel.h"
#include "lattice/grid.h"

enum { LATTICE_OCCUPANCY_BITS = 31 };

// For one row, in units of 2^-LATTICE_OCCUPANCY_BITS: outside the drop or slab, and inside.
typedef struct {
    uint32_t outside[LATTICE_MAX_CHANNELS], inside[LATTICE_MAX_CHANNELS];
} LatticeRowOccupancy;

typedef struct {
    LatticeGrid grid;
    LatticeBitPlanes planes;
    const LatticeRowOccupancy *occupancy;
    const uint64_t *inside, *solid; // either may be NULL
    uint64_t seed;
} LatticeFillArgs;

DECLARE_KERNEL(lattice_fill, LatticeFillArgs) // for each piece
