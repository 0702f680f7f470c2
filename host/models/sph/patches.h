// Keeps the ground near the water on the device, with the map cells over it. Dry land costs only
// an entry in the table of patches.
#pragma once

#include "models/sph/basin.h"
#include "sph/sampling.h"

typedef struct {
    size_t count, capacity; // of slots
    uint32_t cells_per_patch;
    SphMapCell *cells;       // on the device
    uint32_t *patch_of_slot; // on the device
    uint32_t *is_wanted;     // the host's copy
} SphPatchPool;

Status patches_start(Run *run, const SphBasin *basin, SphPatchPool *pool, SphWater *water);
// Loads the patches around those that particles have entered. Every rank loads the same.
Status patches_follow_water(Run *run, SphBasin *basin, SphPatchPool *pool, SphWater *water);
// Loads one patch into the next slot.
void patches_load(Device *device, SphBasin *basin, size_t index, SphPatchPool *pool,
                  SphWater *water);
// Device memory for each patch that is loaded.
double patches_bytes_each(int dimensions);
