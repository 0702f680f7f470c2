// The results over x and y.
#include <stdlib.h>

#include "models/sph/state.h"
#include "output/axes.h"
#include "output/outlines.h"

size_t maps_cells_along(const Basin *basin, int axis) {
    return (size_t)fmax(roundf((axis ? basin->site.size.y : basin->site.size.x) / MAP_SPACING), 1);
}

static double ground_height(const void *basin, double x, double y) {
    return basin_ground(basin, x, y);
}

static Status declare_backdrop(const Sph *sph, Results *results, Axis *y, Axis *x) {
    const Basin *basin = &sph->basin;
    Variable *terrain = NULL, *solids = NULL;
    TRY(results_variable(
        results, (VariableInfo){"terrain", "m", "height of the ground", .axes = {y, x}}, &terrain));
    if (basin->solids.count > 0)
        TRY(results_variable(
            results,
            (VariableInfo){"solid_top", "m", "height of the top of solids", .axes = {y, x}},
            &solids));
    for (size_t j = 0, cell = 0; j < sph->maps.size[1]; j++)
        for (size_t i = 0; i < sph->maps.size[0]; i++, cell++) {
            double at_x = ((double)i + 0.5) * MAP_SPACING,
                   at_y = y ? ((double)j + 0.5) * MAP_SPACING : 0;
            terrain->values[cell] = basin_metres(basin, 2, basin_ground(basin, at_x, at_y));
            if (solids)
                solids->values[cell] = basin_metres(basin, 2, basin_solid_top(basin, at_x, at_y));
        }
    return solids && y ? results_outlines(results, &basin->solids, (Ground){ground_height, basin})
                       : OK;
}

Status maps_start(Sph *sph, Run *run) {
    Maps *maps = &sph->maps;
    Results *results = run->results;
    const Basin *basin = &sph->basin;
    Axis *axes[2] = {NULL, NULL};
    maps->schedule = schedule_make(sph->settings.output.every, sph->settings.time.duration, true);
    results->crs = basin->terrain.crs;
    TRY(results_time_axis(results, "time", "s", &maps->time));
    for (int a = 0; a < 2; a++) {
        maps->size[a] = maps_cells_along(basin, a);
        if (a < basin->dimensions - 1)
            TRY(results_map_axis(results, a, maps->size[a],
                                 basin_metres(basin, a, MAP_SPACING / 2.0),
                                 MAP_SPACING * basin->scales.length, &axes[a]));
    }
    const struct {
        Variable **variable;
        const char *name, *units, *long_name, *style;
        Axis *time;
    } table[] = {
        {&maps->level, "water_level", "m", "water level", "surface", maps->time},
        {&maps->depth, "depth", "m", "water depth", "water", maps->time},
        {&maps->max_level, "max_water_level", "m", "highest water level", "surface", NULL},
        {&maps->max_depth, "max_depth", "m", "greatest water depth", "water", NULL},
        {&maps->max_speed, "max_speed", "m s-1", "greatest depth-averaged speed", NULL, NULL},
        {&maps->max_discharge, "max_depth_speed", "m2 s-1", "greatest depth times speed", NULL,
         NULL},
        {&maps->max_momentum_flux, "max_momentum_flux", "m3 s-2",
         "greatest momentum flux: depth times speed squared", NULL, NULL},
        {&maps->arrival_time, "arrival_time", "s", "time at which water first came or rose", NULL,
         NULL},
    };
    for (size_t k = 0; k < COUNT_OF(table); k++) {
        TRY(results_variable(results,
                             (VariableInfo){table[k].name, table[k].units, table[k].long_name,
                                            .axes = {table[k].time, axes[1], axes[0]}},
                             table[k].variable));
        if (table[k].style)
            TRY(results_attribute(
                results, (Attribute){table[k].name, "plot_style", .text = table[k].style}));
    }
    TRY(results_attribute(results, (Attribute){.name = "plot_variable",
                                               .text = axes[1] ? "max_depth" : "water_level"}));
    return declare_backdrop(sph, results, axes[1], axes[0]);
}

static void sample_on_device(const Sph *sph, Run *run, bool keeps_extremes) {
    double rise = sph->settings.output.arrival_rise / sph->basin.scales.length;
    const PatchPool *pool = &sph->pool;
    sph_sample_map(run->device, pool->count * pool->cells_per_patch,
                   &(MapArgs){sph->water, pool->cells, pool->patch_of_slot, pool->cells_per_patch,
                              keeps_extremes, (float)run->progress.time,
                              isnan(rise) ? 0.25f : (float)rise});
}

// The deepest wave crosses a map cell between one sample and the next.
Status maps_track_extremes(Sph *sph, Run *run, bool forced) {
    double interval = MAP_SPACING / sqrt(sph->limits.depth) * sph->basin.scales.time;
    if (!forced && run->progress.time < sph->maps.last_sampled + interval)
        return OK;
    sph->maps.last_sampled = run->progress.time;
    sample_on_device(sph, run, true);
    return forces_track_peaks(sph, run);
}

static void store_cell(const Sph *sph, MapCell cell, size_t at) {
    const Maps *maps = &sph->maps;
    const Basin *basin = &sph->basin;
    double length = basin->scales.length, speed = basin->scales.speed;
    cell = with_extremes_raised(cell);
    double if_ever_wet = cell.max_depth > 0 ? 1 : NAN;
    maps->level->values[at] = cell.depth > 0 ? basin_metres(basin, 2, cell.level) : NAN;
    maps->depth->values[at] = cell.depth > 0 ? cell.depth * length : NAN;
    maps->max_level->values[at] = if_ever_wet * basin_metres(basin, 2, cell.max_level);
    maps->max_depth->values[at] = if_ever_wet * cell.max_depth * length;
    maps->max_speed->values[at] = if_ever_wet * cell.max_speed * speed;
    maps->max_discharge->values[at] = if_ever_wet * cell.max_discharge * length * speed;
    maps->max_momentum_flux->values[at] =
        if_ever_wet * cell.max_momentum_flux * length * speed * speed;
    maps->arrival_time->values[at] = cell.arrival_time > 0 ? cell.arrival_time : NAN;
}

Status maps_sample(Sph *sph, Run *run, bool afresh) {
    const PatchPool *pool = &sph->pool;
    const Site *site = &sph->basin.site;
    size_t count = pool->count * pool->cells_per_patch;
    if (afresh)
        sample_on_device(sph, run, false);
    TRY(sph_merge_samples(sph, run));
    MapCell *cells = malloc((count + 1) * sizeof *cells);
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
