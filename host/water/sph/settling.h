// Lets still water find its rest before the clock starts.
#pragma once

#include "water/sph/solver.h"

// Warns if `numerics.settling` is given for water that does not settle.
void sph_settling_check(const SphSolver *solver);
// Does nothing unless all the first water is at rest at one level, on uneven ground.
Status sph_settle(SphSolver *solver);
