// More totals of each surface: torque, thrust, and the flow of each species.
#pragma once

#include "models/dsmc/averages.h"
#include "models/dsmc/conditions.h"

typedef struct {
    DsmcAverages averages;
    const DsmcConditions *conditions;
    double time_step;
    DsmcMeanAndError *results; // [surface][flow]
    bool is_incomplete;        // the window began in a release that did not count them
} DsmcFlows;

void dsmc_flows_plan(DsmcFlows *flows, const DsmcConditions *conditions, double time_step);
Status dsmc_flows_declare(DsmcFlows *flows, const DsmcSettings *settings, Results *results,
                          Axis *time);
void dsmc_flows_checkpoint(DsmcFlows *flows, Checkpoint *checkpoint);
