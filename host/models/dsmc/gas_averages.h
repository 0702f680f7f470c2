// Density, velocity, temperature and pressure in some cells, from the sums over their molecules.
#pragma once

#include "models/dsmc/averages.h"
#include "models/dsmc/conditions.h"

enum { DSMC_FIELD_DENSITY, DSMC_FIELD_TEMPERATURE }; // the first of the results

typedef struct {
    DsmcAverages averages;
    const DsmcConditions *conditions;
    const double *volumes; // of each site, outside solids. Where it is NaN, the results stay empty.
    DsmcMeanAndError results[DSMC_MAX_QUANTITIES];
} DsmcGasAverages;

// Set `volumes` before the averages are first used.
void dsmc_gas_averages_plan(DsmcGasAverages *gas, const DsmcConditions *conditions, size_t sites);
// Over the axes of `layout`, with names that start with `prefix`.
Status dsmc_gas_averages_declare(DsmcGasAverages *gas, Results *results, const char *prefix,
                                 VariableInfo layout);

// Summed over all sites, steps and members, at the last evaluation.
typedef struct {
    double particles, energy; // the latter in the kernels' unit
} DsmcGasTotals;
DsmcGasTotals dsmc_gas_totals(const DsmcGasAverages *gas);
