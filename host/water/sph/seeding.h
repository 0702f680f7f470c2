// Counts the particles at the start, and gives each rank its own, so that none ever holds them all.
#pragma once

#include "sph/halo.h"
#include "water/sph/batch.h"
#include "water/sph/context.h"
#include "water/sph/initial_water.h"

// The histogram starts empty. The ranks share the work, and all get the whole.
Status sph_seeding_count(const SphContext *context, SphBasin *basin, const SphInitialWater *initial,
                         SphHistogram *histogram, double *count);
// Adds those of this rank's subdomain to the batch.
void sph_seeding_place(SphBasin *basin, const SphInitialWater *initial,
                       const SphHistogram *histogram, SphBatch *batch);
