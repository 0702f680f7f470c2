// Keeps the ground near the water on the device, with the map cells over it. Dry land costs only
// an entry in the table of patches.
#pragma once

#include "models/sph/basin.h"
#include "sph/sampling.h"

typedef struct {
    size_t count, capacity; // of slots
    uint32_t cells_per_patch;
    MapCell *cells;          // on the device
    uint32_t *patch_of_slot; // on the device
    uint32_t *is_wanted;     // the host's copy
} PatchPool;

Status patches_start(Run *run, const Basin *basin, PatchPool *pool, Water *water);
// Loads the patches around those that particles have entered. Every rank loads the same.
Status patches_follow_water(Run *run, Basin *basin, PatchPool *pool, Water *water);
// Loads one patch into the next slot.
void patches_load(Device *device, Basin *basin, size_t index, PatchPool *pool, Water *water);
// Device memory for each patch that is loaded.
double patches_bytes_each(int dimensions);
