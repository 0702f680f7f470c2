// Takes water through the open sides, step by step. kernels/sph/inflow.h has the method.
#pragma once

#include "checkpoint/checkpoint.h"
#include "water/sph/boundaries.h"
#include "water/sph/halos.h"

typedef struct {
    SphSideWater *outside;               // room for every stretch
    SphCarried *carried;                 // the same
    bool is_uploaded;                    // the water outside, once
    uint32_t births;                     // in this step, on this rank
    const SphSurroundings *surroundings; // optional
} SphPassages;

// Also asks for the ground along the open sides, in water->patch_is_wanted.
Status sph_passages_start(const SphContext *context, const SphBoundaries *boundaries,
                          const SphBasin *basin, SphPassages *passages, SphWater *water);
void sph_passages_release(Device *device, const SphWater *water);

// Before a step from `time`, whose length is set: decides what passes each stretch.
Status sph_passages_plan(const SphContext *context, const SphBoundaries *boundaries,
                         const SphBasin *basin, double time, SphHalos *halos, SphPassages *passages,
                         SphWater *water);
// After the move: adds the births to the `*arrivals`, and settles the accounts.
Status sph_passages_finish(const SphContext *context, SphPassages *passages,
                           SphParticleStore *store, SphWater *water, size_t *arrivals);

void sph_passages_checkpoint(const SphWater *water, const char *name, Checkpoint *checkpoint);
