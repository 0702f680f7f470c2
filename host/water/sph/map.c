#include "water/sph/map.h"

#include <stdlib.h>

size_t sph_map_cells_along(const SphSite *site, int axis) {
    return (size_t)fmax(roundf(component(site->size, axis) / SPH_MAP_SPACING), 1);
}

void sph_map_ground(const SphBasin *basin, double *terrain, double *solid_top) {
    size_t columns = sph_map_cells_along(&basin->site, 0),
           rows = sph_map_cells_along(&basin->site, 1);
    for (size_t j = 0, cell = 0; j < rows; j++)
        for (size_t i = 0; i < columns; i++, cell++) {
            double x = ((double)i + 0.5) * SPH_MAP_SPACING,
                   y = basin->dimensions == 3 ? ((double)j + 0.5) * SPH_MAP_SPACING : 0;
            terrain[cell] = sph_basin_metres(basin, 2, sph_basin_ground(basin, x, y));
            if (solid_top)
                solid_top[cell] = sph_basin_metres(basin, 2, sph_basin_solid_top(basin, x, y));
        }
}

static size_t cell_count(const SphPatchPool *pool) { return pool->count * pool->cells_per_patch; }

void sph_map_sample(Device *device, const SphPatchPool *pool, const SphWater *water,
                    const SphTracking *tracking) {
    sph_sample_map(device, cell_count(pool),
                   &(SphMapArgs){*water, pool->cells, pool->patch_of_slot, pool->cells_per_patch,
                                 tracking != NULL, tracking ? *tracking : (SphTracking){0}});
}

Status sph_map_merge(const SphContext *context, const SphPatchPool *pool, SphHalos *halos) {
    return sph_halos_merge(context, halos, pool->cells, cell_count(pool) * sizeof(SphMapCell));
}

static HazardCell in_si(const SphBasin *basin, SphMapCell cell) {
    double length = basin->scales.length, speed = basin->scales.speed;
    cell = with_extremes_raised(cell);
    return (HazardCell){
        {[HAZARD_LEVEL] = sph_basin_metres(basin, 2, cell.level),
         [HAZARD_DEPTH] = cell.depth * length,
         [HAZARD_U] = cell.u * speed,
         [HAZARD_V] = cell.v * speed,
         [HAZARD_MAX_LEVEL] = sph_basin_metres(basin, 2, cell.max_level),
         [HAZARD_MIN_LEVEL] =
             cell.min_level != 0 ? sph_basin_metres(basin, 2, cell.min_level) : NAN,
         [HAZARD_MAX_DEPTH] = cell.max_depth * length,
         [HAZARD_MAX_SPEED] = cell.max_speed * speed,
         [HAZARD_MAX_DEPTH_SPEED] = cell.max_discharge * length * speed,
         [HAZARD_MAX_MOMENTUM_FLUX] = cell.max_momentum_flux * length * speed * speed,
         [HAZARD_ARRIVAL_TIME] = cell.arrival_time > 0 ? cell.arrival_time : NAN,
         [HAZARD_PEAK_TIME] = cell.peak_time,
         [HAZARD_FLOOD_DEPTH] = cell.first_depth == 0 ? cell.max_depth * length : NAN,
         [HAZARD_FLOOD_DURATION] = cell.first_depth == 0 ? cell.wet_time : NAN}};
}

Status sph_map_read(const SphContext *context, const SphPatchPool *pool, const SphBasin *basin,
                    HazardSink sink) {
    const SphSite *site = &basin->site;
    size_t columns = sph_map_cells_along(site, 0), rows = sph_map_cells_along(site, 1);
    SphMapCell *cells = malloc((cell_count(pool) + 1) * sizeof *cells);
    TRY_MEMORY(cells);
    device_download(context->device, cells, pool->cells, cell_count(pool) * sizeof *cells);
    for (size_t j = 0; j < rows; j++)
        for (size_t i = 0; i < columns; i++) {
            size_t patch =
                j / MAP_CELLS_ACROSS * (size_t)site->patches_along[0] + i / MAP_CELLS_ACROSS;
            size_t within = j % MAP_CELLS_ACROSS * MAP_CELLS_ACROSS + i % MAP_CELLS_ACROSS;
            int32_t slot = site->patches[patch].slot;
            if (slot < 0)
                continue;
            HazardCell cell = in_si(basin, cells[(size_t)slot * pool->cells_per_patch + within]);
            sink.take(sink.context, j * columns + i, &cell);
        }
    free(cells);
    return sph_device_status(context);
}
