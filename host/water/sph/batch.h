// Particles on their way between host and device, a bounded number at a time.
#pragma once

#include "water/sph/particles.h"

enum { SPH_BATCH_SIZE = 1 << 14 };

typedef struct {
    Device *device;
    SphWater *water;
    SphParticleStore *store;
    size_t added, waiting; // since the last batch_finish; and of those, not yet uploaded
    Float4 position[SPH_BATCH_SIZE], velocity[SPH_BATCH_SIZE];
    SphProperties properties[SPH_BATCH_SIZE];
    SphParticle own[SPH_BATCH_SIZE];
} SphBatch;

// Puts a particle after the present ones and `arrivals` more, ready to be sorted in. The caller has
// made room for it.
void sph_batch_add(SphBatch *batch, size_t arrivals, SphParticle particle);
// The same for a rank that is being filled, if the particle is in its subdomain and there is room.
void sph_batch_add_own(SphBatch *batch, SphParticle particle);
// Returns how many were added.
size_t sph_batch_finish(SphBatch *batch, size_t arrivals);

// Fills `own` from the BATCH_SIZE particles from `first` on, without ghosts. Returns how many.
size_t sph_batch_download(SphBatch *batch, size_t first);
