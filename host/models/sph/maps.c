// The results over x and y.
#include <stdlib.h>

#include "models/sph/state.h"
#include "output/axes.h"
#include "output/outlines.h"

size_t maps_cells_along(const SphBasin *basin, int axis) {
    return (size_t)fmax(roundf((axis ? basin->site.size.y : basin->site.size.x) / SPH_MAP_SPACING),
                        1);
}

static double ground_height(const void *basin, double x, double y) {
    return basin_ground(basin, x, y);
}

static Status declare_backdrop(const Sph *sph, Results *results, Axis *y, Axis *x) {
    const SphBasin *basin = &sph->basin;
    Variable *terrain = NULL, *solids = NULL;
    TRY(hazard_maps_declare_ground(results, NULL, y, x, &terrain,
                                   basin->solids.set.count > 0 ? &solids : NULL));
    for (size_t j = 0, cell = 0; j < sph->maps.size[1]; j++)
        for (size_t i = 0; i < sph->maps.size[0]; i++, cell++) {
            double at_x = ((double)i + 0.5) * SPH_MAP_SPACING,
                   at_y = y ? ((double)j + 0.5) * SPH_MAP_SPACING : 0;
            terrain->values[cell] = basin_metres(basin, 2, basin_ground(basin, at_x, at_y));
            if (solids)
                solids->values[cell] = basin_metres(basin, 2, basin_solid_top(basin, at_x, at_y));
        }
    return solids && y ? results_outlines(results, &basin->solids.set,
                                          (FloorPlanGround){ground_height, basin})
                       : OK;
}

Status maps_start(Sph *sph, Run *run) {
    SphMaps *maps = &sph->maps;
    Results *results = run->results;
    const SphBasin *basin = &sph->basin;
    Axis *axes[2] = {NULL, NULL};
    results->crs = basin->terrain.crs;
    TRY(results_time_axis(results, "time", "s", &maps->stream.axis));
    for (int a = 0; a < 2; a++) {
        maps->size[a] = maps_cells_along(basin, a);
        if (a < basin->dimensions - 1)
            TRY(results_map_axis(results, a, maps->size[a],
                                 basin_metres(basin, a, SPH_MAP_SPACING / 2.0),
                                 SPH_MAP_SPACING * basin->scales.length, &axes[a]));
    }
    TRY(hazard_maps_declare(results, NULL, maps->stream.axis, axes[1], axes[0], &maps->hazards));
    TRY(results_attribute(results, (Attribute){.name = "plot_variable",
                                               .text = axes[1] ? "max_depth" : "water_level"}));
    return declare_backdrop(sph, results, axes[1], axes[0]);
}

static void sample_on_device(const Sph *sph, Run *run, double time, bool keeps_extremes) {
    double rise = sph->settings.output.arrival_rise / sph->basin.scales.length;
    const SphPatchPool *pool = &sph->pool;
    sph_sample_map(run->device, pool->count * pool->cells_per_patch,
                   &(SphMapArgs){sph->water, pool->cells, pool->patch_of_slot,
                                 pool->cells_per_patch, keeps_extremes, (float)time,
                                 isnan(rise) ? 0.25f : (float)rise});
}

// The deepest wave crosses a map cell between one sample and the next.
Status maps_track_extremes(Sph *sph, Run *run, double time, bool forced) {
    double interval = SPH_MAP_SPACING / sqrt(sph->limits.depth) * sph->basin.scales.time;
    if (!forced && time < sph->maps.last_sampled + interval)
        return OK;
    sph->maps.last_sampled = time;
    sample_on_device(sph, run, time, true);
    return forces_track_peaks(sph, run, time);
}

static void store_cell(const Sph *sph, SphMapCell cell, size_t at) {
    const SphMaps *maps = &sph->maps;
    const SphBasin *basin = &sph->basin;
    double length = basin->scales.length, speed = basin->scales.speed;
    cell = with_extremes_raised(cell);
    hazard_maps_store(
        &maps->hazards, at,
        &(HazardCell){.level = basin_metres(basin, 2, cell.level),
                      .depth = cell.depth * length,
                      .max_level = basin_metres(basin, 2, cell.max_level),
                      .max_depth = cell.max_depth * length,
                      .max_speed = cell.max_speed * speed,
                      .max_depth_speed = cell.max_discharge * length * speed,
                      .max_momentum_flux = cell.max_momentum_flux * length * speed * speed,
                      .arrival_time = cell.arrival_time > 0 ? cell.arrival_time : NAN});
}

Status maps_sample(Sph *sph, Run *run, bool afresh) {
    const SphPatchPool *pool = &sph->pool;
    const SphSite *site = &sph->basin.site;
    size_t count = pool->count * pool->cells_per_patch;
    if (afresh)
        sample_on_device(sph, run, run->clock->time, false);
    TRY(sph_merge_samples(sph, run));
    SphMapCell *cells = malloc((count + 1) * sizeof *cells);
    TRY_MEMORY(cells);
    device_download(run->device, cells, pool->cells, count * sizeof *cells);
    for (size_t j = 0; j < sph->maps.size[1]; j++)
        for (size_t i = 0; i < sph->maps.size[0]; i++) {
            int32_t slot = site->patches[j / MAP_CELLS_ACROSS * (size_t)site->patches_along[0] +
                                         i / MAP_CELLS_ACROSS]
                               .slot;
            size_t within = j % MAP_CELLS_ACROSS * MAP_CELLS_ACROSS + i % MAP_CELLS_ACROSS;
            if (slot >= 0)
                store_cell(sph, cells[(size_t)slot * pool->cells_per_patch + within],
                           j * sph->maps.size[0] + i);
        }
    free(cells);
    return run_device_status(run);
}

static Status fill_record(void *sph, Run *run) { return maps_sample(sph, run, false); }

Status maps_plan(Sph *sph, Run *run) {
    const struct SphOutput *output = &sph->settings.output;
    sph->maps.stream = (Stream){output->every,         output->node,        "every",
                                .with_start = true,    .fill = fill_record, .context = sph,
                                .rewrites_fixed = true};
    return recorder_add(&run->recorder, &sph->maps.stream);
}
