// The force of the water on named solids, and its peak on each building.
#pragma once

#include "checkpoint/checkpoint.h"
#include "water/loads.h"
#include "water/sph/readings.h"

typedef struct {
    SphSolver *solver;
    WaterLoads loads;
    double *on_shapes;  // x, y and z of each
    double measured_at; // the time that those are from
} SphForces;

Status sph_forces_declare(SphForces *forces, Results *results, SphSolver *solver, Axis *time);
// `time` is that which the solver has reached.
Status sph_forces_sample_named(SphForces *forces, double time);
Status sph_forces_track_peaks(SphForces *forces, double time);
void sph_forces_checkpoint(SphForces *forces, Checkpoint *checkpoint);
