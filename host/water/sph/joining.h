// What the owner of a solver with surroundings needs besides solver.h. Lengths and speeds are in
// the kernels' units.
#pragma once

#include "sph/sampling.h"
#include "water/sph/basin.h"
#include "water/sph/solver.h"

// Its arrays are on the device.
const SphWater *sph_solver_water(const SphSolver *solver);
SphScales sph_solver_scales(const SphSolver *solver);
// On each rank, with so many particles in water of this depth.
double sph_solver_bytes_for(const SphSolver *solver, double particles, double depth);

// Before sph_solver_start: the time, and bounds on what `first_column` will give. With a highest
// level of -infinity it starts empty, as it must to load a checkpoint.
void sph_solver_expect_water(SphSolver *solver, double time, double highest, double fastest);
// Steps suit water of this depth from now on.
void sph_solver_set_depth(SphSolver *solver, double depth);
// The map as it was last tracked, whole on every rank's device.
Status sph_solver_share_map(SphSolver *solver, const SphMapCell **cells);
