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

enum { MOST_PARTICLES = (1 << INDEX_BITS) - CLUSTER_SIZE };

typedef struct {
    size_t capacity, bucket_count;
    int key_bits;
    Tally tally; // as of the last sort
} ParticleStore;

// Lays the cells over water->site. False if the domain has too many for a key.
bool particles_plan_cells(Water *water);
double particles_bytes_each(void);

// Makes room for `count` particles, keeping the present ones and their new positions.
Status particles_reserve(Device *device, ParticleStore *store, Water *water, size_t count);
// Splits the particles that are due to.
Status particles_split(Device *device, ParticleStore *store, Water *water);
// Sorts by the positions in `predicted`, which become the present ones. Those due to leave do.
// Then the rank's territory becomes `next`.
void particles_sort(Device *device, ParticleStore *store, Water *water, size_t arrivals,
                    Territory next);
// Lists the neighbours and brings back the tally. This is where a step waits for the device.
void particles_find_neighbours(Device *device, ParticleStore *store, Water *water);
