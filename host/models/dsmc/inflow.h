// The molecules that enter from reservoirs, and that walls emit.
#pragma once

#include "models/dsmc/patches.h"
#include "models/dsmc/population.h"

typedef struct {
    int surface;
    DsmcPatches patches; // of a wall
    const DsmcPatch *device_patches;
} DsmcSource;

typedef struct {
    const DsmcConditions *conditions;
    double time_step;
    LIST_OF(DsmcSource) sources;
    uint32_t *starts,
        *device_starts; // of a step's new molecules: [source][own member, and one more]
} DsmcInflow;

Status dsmc_inflow_plan(DsmcInflow *inflow, Arena *arena, const DsmcConditions *conditions,
                        const DsmcSolids *solids, double time_step);
// The mean number of particles that all the sources try to add to one member in a step.
double dsmc_total_inflow(const DsmcInflow *inflow, double time);
Status dsmc_inflow_allocate(DsmcInflow *inflow, Run *run);
// Adds the molecules of a step, with the sources as they are at `time`.
Status dsmc_let_in(DsmcInflow *inflow, double time, DsmcPopulation *population, Run *run);
