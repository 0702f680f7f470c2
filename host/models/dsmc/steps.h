// The length and the number of the steps.
#pragma once

#include "models/dsmc/conditions.h"

typedef struct {
    double seconds; // of one
    uint32_t count;
    uint32_t average_from;  // 0 if there is none
    uint32_t reorder_every; // between moves of the molecules into the order of their bins
} DsmcSteps;

Status dsmc_steps_choose(const DsmcSettings *settings, const DsmcConditions *conditions,
                         DsmcSteps *steps);
