// The molecules that enter from reservoirs.
#pragma once

#include "models/dsmc/population.h"

typedef struct {
    // Set these first.
    const DsmcConditions *conditions;
    double time_step;

    uint32_t *starts, *device_starts; // of a step's new molecules: [side][own member, and one more]
} DsmcInflow;

// The mean number of particles that enter one member by a side in a step, and each species' part of
// it.
double dsmc_mean_inflow(const DsmcInflow *inflow, int side, double time, double *by_species);
Status dsmc_inflow_allocate(DsmcInflow *inflow, Run *run);
// Adds the molecules of a step, with the reservoirs as they are at `time`.
Status dsmc_let_in(DsmcInflow *inflow, double time, DsmcPopulation *population, Run *run);
