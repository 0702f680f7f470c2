// Keeps the ground near the water on the device, with the map cells over it. Dry land costs only
// an entry in the table of patches. This is the expanding grid of Makino et al., section 2.4.
#pragma once

#include "sph/sampling.h"
#include "water/sph/basin.h"
#include "water/sph/context.h"

typedef struct {
    size_t count, capacity; // of slots
    uint32_t cells_per_patch;
    SphMapCell *cells;       // on the device
    uint32_t *patch_of_slot; // on the device
    uint32_t *is_wanted;     // the host's copy
} SphPatchPool;

Status sph_patches_start(const SphContext *context, const SphBasin *basin, SphPatchPool *pool,
                         SphWater *water);
void sph_patches_release(Device *device, const SphPatchPool *pool, const SphWater *water);
// Loads the patches around those that particles have entered. Every rank loads the same.
Status sph_patches_follow_water(const SphContext *context, SphBasin *basin, SphPatchPool *pool,
                                SphWater *water);
// Loads one patch into the next slot.
Status sph_patches_load(Device *device, SphBasin *basin, size_t index, SphPatchPool *pool,
                        SphWater *water);
// Device memory for each patch that is loaded.
double sph_patches_bytes_each(int dimensions);
