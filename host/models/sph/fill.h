// The particles at the start.
#pragma once

#include "models/sph/bodies.h"

typedef struct {
    void (*take)(void *context, Particle particle);
    void *context;
} ParticleSink;

// Hands over the particles of one patch. A few may lie up to a spacing outside it.
void sph_fill_patch(Basin *basin, const Bodies *bodies, size_t index, ParticleSink sink);
