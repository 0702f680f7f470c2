// Puts a case's walls and solids on the device, in the form that the kernels take.
#pragma once

#include "models/dsmc/solids.h"

// All but the seed, the step and the tallies. `body_force` and `time_step` are in SI units.
Status dsmc_world_upload(const DsmcConditions *conditions, const DsmcSolids *solids,
                         Vector body_force, double time_step, Device *device, DsmcWorld *world);

// The walls' velocities and temperatures at one time, on their way to the device.
typedef struct {
    const DsmcConditions *conditions;
    DsmcWall *walls;
    DsmcWallKnot *knots;
} DsmcWallStaging;

Status dsmc_walls_allocate(Arena *arena, const DsmcConditions *conditions,
                           DsmcWallStaging *staging);
void dsmc_walls_update(const DsmcWallStaging *staging, double time, Device *device,
                       const DsmcWorld *world);
