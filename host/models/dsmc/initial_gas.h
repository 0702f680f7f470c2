// The gas at the start, region by region.
#pragma once

#include "models/dsmc/population.h"
#include "models/dsmc/solids.h"

typedef struct {
    const DsmcConditions *conditions;
    DsmcSolids *shapes; // of the regions from 1 on
} DsmcInitialGas;

Status dsmc_initial_gas_read(Arena *arena, const DsmcSettings *settings,
                             const DsmcConditions *conditions, DsmcInitialGas *initial);
// The particles in one member. A cell that the edge of a region cuts is judged by its middle.
double dsmc_initial_count(const DsmcInitialGas *initial);
Status dsmc_fill_domain(const DsmcInitialGas *initial, DsmcPopulation *population, Run *run);
