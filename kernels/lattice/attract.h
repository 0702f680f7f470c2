// The long-range interaction of Appert and Zaleski, one rule along one axis at a time.
#pragma once

#include "device/kernel.h"
#include "lattice/grid.h"

// A site moves a particle from one channel to another if its partner, `range` links along
// `direction`, can move one back. A site can play only one of the two parts, so pairs never
// compete.
typedef struct {
    LatticeGrid grid;
    int direction, range;
    const uint64_t *from, *to;
    uint64_t *new_from, *new_to;
    const uint64_t *in_sight; // the sites with nothing between them and their partner; NULL for all
} AttractArgs;

typedef struct {
    LatticeGrid grid;
    int direction, range;
    const uint64_t *solid; // may be NULL
    uint64_t *in_sight;
} SightArgs;

// Both run for each piece.
DECLARE_KERNEL(lattice_attract, AttractArgs)
DECLARE_KERNEL(lattice_find_sight, SightArgs)
