// The long-range interaction of Appert and Zaleski, one rule along one axis at a time.
//
// Pairs of sites a fixed range apart exchange momentum so that each is pulled towards the other
// (Appert and Zaleski 1990). That gives an equation of state like that of van der Waals, in which
// the range takes the part of the temperature (Kawai et al. 2000, section 2).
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
} LatticeAttractArgs;

typedef struct {
    LatticeGrid grid;
    int direction, range;
    const uint64_t *solid; // may be NULL
    uint64_t *in_sight;
} LatticeSightArgs;

// Both run for each piece.
DECLARE_KERNEL(lattice_attract, LatticeAttractArgs)
DECLARE_KERNEL(lattice_find_sight, LatticeSightArgs)
