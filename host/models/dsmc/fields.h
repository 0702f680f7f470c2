// The variables of the grid, of the gas in every cell, and of the whole gas.
#pragma once

#include "models/dsmc/gas_averages.h"

typedef struct {
    DsmcGasAverages gas;
    Axis *time, *axes[3];
    Variable *particle_count, *total_energy, *collision_rate;
} DsmcFields;

// Plan `gas` first, with a site for each cell.
Status dsmc_fields_declare(DsmcFields *fields, Results *results);
// The figures of the whole gas, once `gas` is evaluated. `steps` is 0 for an instant.
void dsmc_fields_total(DsmcFields *fields, double steps, double time_step, int64_t collisions);
