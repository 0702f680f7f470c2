// Density, velocity, temperature and pressure in some cells, from the sums over their molecules.
#pragma once

#include "models/dsmc/averages.h"
#include "models/dsmc/conditions.h"

// The first of the results.
enum { DSMC_FIELD_DENSITY, DSMC_FIELD_TEMPERATURE, DSMC_FIELD_PRESSURE, DSMC_FIELD_VELOCITY };

typedef struct {
    DsmcAverages averages;
    const DsmcConditions *conditions;
    const double *volumes; // of each site, outside solids. Where it is NaN, the results stay empty.
    DsmcMeanAndError results[DSMC_MAX_QUANTITIES];
    Variable *speed, *mach_number, *species_velocity[DSMC_MAX_SPECIES][3]; // without errors
    Variable *cell_over_path; // declared with the fields, and else NULL
    const uint32_t *cells;    // of each site; NULL if the sites are the cells
    // Over all sites, steps and members at the last evaluation, and the latter times the weights.
    double particles, totals[DSMC_MAX_SUMS];
} DsmcGasAverages;

// Set `volumes` and `cells` before the averages are first used.
void dsmc_gas_averages_plan(DsmcGasAverages *gas, const DsmcConditions *conditions, size_t sites);
// Over the axes of `layout`, with names that start with `prefix`.
Status dsmc_gas_averages_declare(DsmcGasAverages *gas, Results *results, const char *prefix,
                                 VariableInfo layout);

// The energy of `totals`, in the kernels' unit.
double dsmc_gas_energy(const DsmcGasAverages *gas);
