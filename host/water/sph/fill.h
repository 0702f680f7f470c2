// The particles at the start.
#pragma once

#include "water/sph/initial_water.h"

typedef struct {
    void (*take)(void *context, SphParticle particle);
    void *context;
} SphParticleSink;

// Hands over the particles of one patch. A few may lie up to a spacing outside it.
void sph_fill_patch(SphBasin *basin, const SphInitialWater *initial, size_t index,
                    SphParticleSink sink);
