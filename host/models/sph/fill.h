// The particles at the start.
#pragma once

#include "models/sph/bodies.h"

typedef struct {
    void (*take)(void *context, SphParticle particle);
    void *context;
} SphParticleSink;

// Hands over the particles of one patch. A few may lie up to a spacing outside it.
void sph_fill_patch(SphBasin *basin, const SphInitialWater *bodies, size_t index,
                    SphParticleSink sink);
