// The collisions of a step, and the sampling of the fields, which a CPU does in the same pass.
#pragma once

#include "models/dsmc/population.h"

typedef struct {
    bool seeks_near_partners; // set this first
    DsmcCollideArgs args;
    int64_t count; // on all ranks, when they were last counted
} DsmcCollisions;

// The world must be on the device.
Status dsmc_collisions_start(DsmcCollisions *collisions, const DsmcConditions *conditions,
                             const DsmcWorld *world, double time_step, Device *device);

// To add the molecules to `sums`, call one of these before the sort and the other after it: the
// device decides which does the work. `sums` is as in DsmcSampleArgs, or NULL for no sampling.
void dsmc_sample_unsorted(const DsmcPopulation *population, Device *device, int64_t *sums);
void dsmc_visit_bins(DsmcCollisions *collisions, const DsmcPopulation *population, Device *device,
                     int64_t *sums, bool colliding);

// Brings `count` up to date. This and the next are collective.
Status dsmc_count_collisions(DsmcCollisions *collisions, Run *run);
Status dsmc_collisions_checkpoint(DsmcCollisions *collisions, const DsmcGrid *grid, Run *run,
                                  Checkpoint *checkpoint);
