// Warnings when the step, the cells or the particles are too coarse.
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
// Across the axes along which the gas can vary, and no more than the domain's longest side.
double dsmc_narrowest_cell(const DsmcConditions *conditions);

// Judges what the case states, and reports its mean free path and collision time.
void dsmc_judge_case(DsmcResolution *resolution, double particles_per_cell, Run *run);
// Judges the fields of a record, which are by cell.
void dsmc_judge_flow(DsmcResolution *resolution, double time, const double *densities,
                     const double *temperatures);
