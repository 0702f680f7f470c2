// Chooses the length of a step and the work in it, in the kernels' units.
#pragma once

#include "models/sph/settings.h"

typedef struct {
    const struct SphNumerics *numerics;
    int dimensions;
    double depth;     // the greatest that the water will have
    double viscosity; // molecular
    double fixed_dt;  // NaN if it is to be chosen
} SphStepLimits;

typedef struct {
    double dt;
    int sweeps;
    double relaxation;
    bool reaches_record;
} SphStepPlan;

// Steps are shortened evenly, so that one ends exactly at the next record.
SphStepPlan plan_step(const SphStepLimits *limits, double fastest, double until_record);

// Sets the weights of a sweep, counting from 2.
void set_sweep_weights(int sweep, SphStep *step);
