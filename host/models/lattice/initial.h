// The state that the gas starts from.
#pragma once

#include "models/lattice/gas.h"
#include "models/lattice/settings.h"

// Refuses a start that the lattice cannot hold. `grid` has been planned.
Status lattice_check_initial(Run *run, const LatticeSettings *settings, const LatticeGrid *grid);
// At random. `solid` is in host memory, and may be NULL.
Status lattice_fill_initial(const LatticeSettings *settings, const uint64_t *solid, LatticeGas *gas,
                            Ranks *ranks);
