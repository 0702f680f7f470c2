// Particles on their way between host and device, a bounded number at a time.
#pragma once

#include "models/sph/particles.h"

enum { BATCH_SIZE = 1 << 14 };

typedef struct {
    Device *device;
    Water *water;
    ParticleStore *store;
    size_t added, waiting; // since the last batch_finish; and of those, not yet uploaded
    Float4 position[BATCH_SIZE], velocity[BATCH_SIZE];
    Traits traits[BATCH_SIZE];
    Particle own[BATCH_SIZE];
} Batch;

// Puts a particle after the present ones and `arrivals` more, ready to be sorted in. The caller has
// made room for it.
void batch_add(Batch *batch, size_t arrivals, Particle particle);
// The same for a rank that is being filled, if the particle is in its territory and there is room.
void batch_add_own(Batch *batch, Particle particle);
// Returns how many were added.
size_t batch_finish(Batch *batch, size_t arrivals);

// Fills `own` from the BATCH_SIZE particles from `first` on, without ghosts. Returns how many.
size_t batch_download(Batch *batch, size_t first);
