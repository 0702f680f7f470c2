// The sides that hold a pressure. kernels/dsmc/pressure.c has the method.
#pragma once

#include "models/dsmc/population.h"

// Starts as all zeros.
typedef struct {
    DsmcPressureArgs sides[DSMC_SIDE_COUNT];
    int count;
} DsmcPressureSides;

Status dsmc_pressure_sides_start(DsmcPressureSides *all, const DsmcPopulation *population,
                                 Run *run);
// Adds the molecules of a step, with the sides as they are at `time`.
Status dsmc_pressure_sides_let_in(DsmcPressureSides *all, double time, DsmcPopulation *population,
                                  Run *run);
// Once those are sorted.
void dsmc_pressure_sides_steer(DsmcPressureSides *all, const DsmcPopulation *population,
                               Device *device);
void dsmc_pressure_sides_checkpoint(DsmcPressureSides *all, const DsmcGrid *grid,
                                    Checkpoint *checkpoint);
