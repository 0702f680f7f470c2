// The memory of the particles, their order, and their lists of neighbours.
#pragma once

#include "device/device.h"
#include "sph/water.h"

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
void particles_reserve(Device *device, ParticleStore *store, Water *water, size_t count);
// Splits the particles that are due to.
void particles_split(Device *device, ParticleStore *store, Water *water);
// Sorts by the positions in `predicted`, which become the present ones. Those due to leave do.
void particles_sort(Device *device, ParticleStore *store, Water *water, size_t arrivals);
// Lists the neighbours and brings back the tally. This is where a step waits for the device.
void particles_find_neighbours(Device *device, ParticleStore *store, Water *water);
