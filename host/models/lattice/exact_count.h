// Brings a random start to an exact number of particles.
#pragma once

#include "models/lattice/gas.h"

// `solid` is in host memory, and may be NULL. Collective.
Status lattice_make_count(LatticeGas *gas, const uint64_t *solid, int64_t wanted, Ranks *ranks);
