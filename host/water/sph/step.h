// The parts of a step that starting and resuming need too.
#pragma once

#include "water/sph/solver.h"

// Empties the solver, and gives each rank a subdomain by the histogram and room for its particles.
Status sph_divide_afresh(SphSolver *solver);
// The middle of a step, which leaves the particles' new places in next_position.
Status sph_project_and_move(SphSolver *solver, int sweeps);
// Ends a step, with this many particles new.
Status sph_sort_and_search(SphSolver *solver, size_t arrivals);
// Gives every rank the whole of the map and the sensors.
Status sph_merge_samples(SphSolver *solver);
