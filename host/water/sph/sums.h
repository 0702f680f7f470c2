// Sums over the particles of all the ranks. They are taken in fixed point, so their order is free.
#pragma once

#include "sph/sampling.h"
#include "water/sph/basin.h"
#include "water/sph/context.h"

typedef struct {
    SphTotals *totals; // on the device
    bool by_mass;      // as in SphTotalsArgs
} SphSums;

void sph_sums_start(Device *device, SphSums *sums);
void sph_sums_release(Device *device, const SphSums *sums);

// In SI. The run-up is NaN if no water touches the ground.
Status sph_sums_totals(const SphContext *context, const SphSums *sums, const SphBasin *basin,
                       const SphWater *water, double *runup, double *volume);
