// The water over each cell of the map, now and at its worst. The cells lie in the loaded patches.
#pragma once

#include "water/hazard_maps.h"
#include "water/sph/halos.h"
#include "water/sph/patches.h"

size_t sph_map_cells_along(const SphSite *site, int axis);
// Fills arrays over the map, in metres. `solid_top` may be NULL.
void sph_map_ground(const SphBasin *basin, double *terrain, double *solid_top);

// Samples the present water. The extremes and arrivals are updated too, unless `tracking` is NULL.
void sph_map_sample(Device *device, const SphPatchPool *pool, const SphWater *water,
                    const SphTracking *tracking);
// Gives every rank the whole map.
Status sph_map_merge(const SphContext *context, const SphPatchPool *pool, SphHalos *halos);
// Hands over the cells near water, as last sampled and merged.
Status sph_map_read(const SphContext *context, const SphPatchPool *pool, const SphBasin *basin,
                    HazardSink sink);
