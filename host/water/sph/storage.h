// A solver's state, for an owner that writes particles or checkpoints.
#pragma once

#include "record/particles.h"
#include "water/sph/solver.h"

// Its columns last as long as the solver, which need only be open.
ParticleTable sph_solver_particles(SphSolver *solver);

// Saves or loads a solver that has started, as it is at `time`. The names of its pieces begin with
// `prefix`, such as "" or "zones/harbour/". `particles` is its table, to which the owner may have
// added columns; the table's functions are given no run.
Status sph_solver_checkpoint(SphSolver *solver, const ParticleTable *particles, const char *prefix,
                             double time, Checkpoint *checkpoint);
