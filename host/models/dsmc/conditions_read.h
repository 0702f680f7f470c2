// Reads the initial gas, the sides and the walls of a case.
#pragma once

#include "models/dsmc/conditions.h"

// The gas, the grid and the settings must last as long as the conditions.
Status dsmc_conditions_read(Arena *arena, const DsmcSettings *settings, const DsmcGas *gas,
                            const DsmcGrid *grid, DsmcConditions *conditions);
