// The results along probe_time: probes, run-up, volume and forces.
#pragma once

#include "model/model.h"
#include "models/sph/forces.h"

typedef struct {
    SphSolver *solver;
    Stream stream;
    Probes probes;
    double *at_probes[GAUGE_QUANTITIES]; // the values of their variables
    Variable *runup, *volume;
    SphForces forces;
} SphSeries;

// Reads the probes. `stream` needs only its interval.
Status sph_series_plan(SphSeries *series, Run *run, SphSolver *solver, const ProbeSettings *probes,
                       Stream stream);
Status sph_series_declare(SphSeries *series, Results *results);
Status sph_series_sample(SphSeries *series, double time);
