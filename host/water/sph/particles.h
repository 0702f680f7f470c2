// The memory of the particles, their order, and their lists of neighbours.
#pragma once

#include "base/status.h"
#include "device/device.h"
#include "sph/water.h"

#define SWAP(a, b) \
    do { \
        __typeof__(a) swapped = (a); \
        (a) = (b); \
        (b) = swapped; \
    } while (0)

enum { SPH_MOST_PARTICLES = (1 << INDEX_BITS) - CLUSTER_SIZE };

typedef struct {
    size_t capacity, bucket_count;
    int key_bits;
    SphTally tally; // as of the last sort
} SphParticleStore;

// Lays the cells over water->site. False if the domain has too many for a key.
bool sph_particles_plan_cells(SphWater *water);
double sph_particles_bytes_each(void);

// Makes room for `count` particles, keeping the present ones and their new positions.
Status sph_particles_reserve(Device *device, SphParticleStore *store, SphWater *water,
                             size_t count);
void sph_particles_release(Device *device, const SphWater *water);
// Splits the particles that are due to.
Status sph_particles_split(Device *device, SphParticleStore *store, SphWater *water);
// Sorts by the positions in `next_position`, which become the present ones. Those due to leave do.
// Then the rank's subdomain becomes `next`.
void sph_particles_sort(Device *device, SphParticleStore *store, SphWater *water, size_t arrivals,
                        SphSubdomain next);
// Lists the neighbours and brings back the tally. This is where a step waits for the device.
void sph_particles_find_neighbours(Device *device, SphParticleStore *store, SphWater *water);
