#include "water/sph/patches.h"

enum { NODE_BYTES = SPH_PATCH_NODES * SPH_PATCH_NODES * sizeof(float) };

static uint32_t cells_per_patch(int dimensions) {
    return MAP_CELLS_ACROSS * (dimensions == 2 ? 1 : MAP_CELLS_ACROSS);
}

double sph_patches_bytes_each(int dimensions) {
    return (double)(NODE_BYTES + cells_per_patch(dimensions) * sizeof(SphMapCell));
}

Status sph_patches_start(const SphContext *context, const SphBasin *basin, SphPatchPool *pool,
                         SphWater *water) {
    Device *device = context->device;
    const SphSite *host = &basin->site;
    SphSite *site = &water->site;
    *site = *host;
    site->nodes = NULL;
    site->patches = device_clone(device, host->patches, basin->patch_count, sizeof *host->patches);
    site->shapes_by_patch =
        device_clone(device, host->shapes_by_patch, basin->listed_shapes, sizeof(uint32_t));
    site->shapes =
        device_clone(device, host->shapes, basin->solids.set.count, sizeof *host->shapes);
    site->vertices = device_clone(device, host->vertices, basin->solids.set.vertex_count,
                                  sizeof *host->vertices);
    water->patch_is_wanted = device_allocate(device, basin->patch_count, sizeof(uint32_t));
    *pool = (SphPatchPool){.cells_per_patch = cells_per_patch(basin->dimensions)};
    TRY_ALLOCATE(context->arena, pool->is_wanted, basin->patch_count);
    return OK;
}

void sph_patches_release(Device *device, const SphPatchPool *pool, const SphWater *water) {
    const SphSite *site = &water->site;
    void *arrays[] = {site->patches,          site->nodes,  site->frictions,
                      site->shapes_by_patch,  site->shapes, site->vertices,
                      water->patch_is_wanted, pool->cells,  pool->patch_of_slot};
    for (size_t k = 0; k < COUNT_OF(arrays); k++)
        device_free(device, arrays[k]);
}

static Status load_friction(Device *device, const SphBasin *basin, size_t index, size_t slot,
                            SphWater *water) {
    float frictions[SPH_PATCH_SIZE * SPH_PATCH_SIZE] = {0};
    TRY(sph_basin_survey_friction(basin, index, frictions));
    device_upload(device, water->site.frictions + slot * COUNT_OF(frictions), frictions,
                  sizeof frictions);
    return OK;
}

Status sph_patches_load(Device *device, SphBasin *basin, size_t index, SphPatchPool *pool,
                        SphWater *water) {
    if (pool->count == pool->capacity) {
        pool->capacity += pool->capacity / 4 + 8;
        pool->capacity = pool->capacity < basin->patch_count ? pool->capacity : basin->patch_count;
        water->site.nodes = device_resize(device, water->site.nodes, pool->capacity, NODE_BYTES);
        if (isnan(basin->friction.uniform))
            water->site.frictions = device_resize(device, water->site.frictions, pool->capacity,
                                                  SPH_PATCH_SIZE * SPH_PATCH_SIZE * sizeof(float));
        pool->cells = device_resize(device, pool->cells, pool->capacity * pool->cells_per_patch,
                                    sizeof(SphMapCell));
        pool->patch_of_slot =
            device_resize(device, pool->patch_of_slot, pool->capacity, sizeof(uint32_t));
    }
    if (device_error(device))
        return OK; // the caller finds that error
    size_t slot = pool->count++;
    basin->site.patches[index] = sph_basin_survey_patch(basin, index);
    basin->site.patches[index].slot = (int32_t)slot;
    device_upload(device, water->site.nodes + slot * SPH_PATCH_NODES * SPH_PATCH_NODES,
                  basin->site.nodes, NODE_BYTES);
    device_upload(device, pool->patch_of_slot + slot, &(uint32_t){(uint32_t)index},
                  sizeof(uint32_t));
    return water->site.frictions ? load_friction(device, basin, index, slot, water) : OK;
}

// Across a periodic side the last patch may be a sliver, so the ring there is two patches deep.
static Status load_ring(Device *device, SphBasin *basin, size_t centre, SphPatchPool *pool,
                        SphWater *water) {
    const int *along = basin->site.patches_along;
    int centre_i = (int)(centre % (size_t)along[0]), centre_j = (int)(centre / (size_t)along[0]);
    int reach[2] = {1 + basin->periodic[0], 1 + basin->periodic[1]};
    for (int j = centre_j - reach[1]; j <= centre_j + reach[1]; j++)
        for (int i = centre_i - reach[0]; i <= centre_i + reach[0]; i++) {
            int column =
                basin->periodic[0] ? (i + 2 * along[0]) % along[0] : clampi(i, 0, along[0] - 1);
            int row =
                basin->periodic[1] ? (j + 2 * along[1]) % along[1] : clampi(j, 0, along[1] - 1);
            size_t index = (size_t)row * (size_t)along[0] + (size_t)column;
            if (basin->site.patches[index].slot < 0)
                TRY(sph_patches_load(device, basin, index, pool, water));
        }
    basin->site.patches[centre].settled = true;
    return OK;
}

Status sph_patches_follow_water(const SphContext *context, SphBasin *basin, SphPatchPool *pool,
                                SphWater *water) {
    Device *device = context->device;
    device_download(device, pool->is_wanted, water->patch_is_wanted,
                    basin->patch_count * sizeof(uint32_t));
    TRY(ranks_max(context->ranks, pool->is_wanted, basin->patch_count));
    for (size_t index = 0; index < basin->patch_count; index++)
        if (pool->is_wanted[index] && !basin->site.patches[index].settled)
            TRY(load_ring(device, basin, index, pool, water));
    device_upload(device, water->site.patches, basin->site.patches,
                  basin->patch_count * sizeof(SphPatch));
    return OK;
}
