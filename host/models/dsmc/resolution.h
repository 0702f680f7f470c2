// Warnings when the step, the cells or the particles are too coarse, or the gas is too hot.
#pragma once

#include "models/dsmc/conditions.h"

typedef struct {
    const DsmcConditions *conditions;
    double time_step;
    uint32_t warned; // a bit for each kind of warning, which comes once a run
} DsmcResolution;

// The shortest free flight of the initial gas and the reservoirs. Its time is taken at the highest
// temperature of any gas or wall.
DsmcFreeFlight dsmc_shortest_flight(const DsmcConditions *conditions);
// Whether the gas can vary along an axis.
bool dsmc_is_resolved(const DsmcConditions *conditions, int axis);
// Across those axes: the least width of any cell, and no more than the domain's longest side; and
// the greatest width of one cell.
double dsmc_narrowest_cell(const DsmcConditions *conditions);
double dsmc_cell_size(const DsmcConditions *conditions, size_t cell);

// Judges what the case states, and reports its mean free path and collision time.
void dsmc_judge_case(DsmcResolution *resolution, double particles_per_cell, Run *run);

// Those of a record, by cell.
typedef struct {
    const double *density, *temperature, *cell_over_path;
} DsmcJudgedFields;

void dsmc_judge_flow(DsmcResolution *resolution, double time, DsmcJudgedFields fields);
