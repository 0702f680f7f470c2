// The results along probe_time: probes, run-up, volume, sections and loads. The solver does not
// stop for them, so their interval has no effect on the flow.
#pragma once

#include "model/model.h"
#include "models/sph/forces.h"
#include "models/sph/settings.h"
#include "record/interpolation.h"

typedef struct {
    SphSolver *solver;
    const SphSettings *settings;
    Stream stream;
    Interpolation interpolation;
    Probes probes;
    double *at_probes[GAUGE_QUANTITIES]; // the values of their variables
    Variable *runup, *volume;
    WaterSection *sections;
    SphForces forces;
} SphSeries;

// Reads the probes and the sections.
Status sph_series_plan(SphSeries *series, Run *run, SphSolver *solver, const SphSettings *settings);
// The solver has started.
Status sph_series_declare(SphSeries *series, Results *results);
Status sph_series_sample(SphSeries *series);
