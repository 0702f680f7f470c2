#include "water/hazard_maps.h"

#include <math.h>

static const struct {
    const char *name, *units, *long_name, *style;
    bool in_time;
} table[HAZARD_MAPS] = {
    [HAZARD_LEVEL] = {"water_level", "m", "water level", "surface", true},
    [HAZARD_DEPTH] = {"depth", "m", "water depth", "water", true},
    [HAZARD_MAX_LEVEL] = {"max_water_level", "m", "highest water level", .style = "surface"},
    [HAZARD_MAX_DEPTH] = {"max_depth", "m", "greatest water depth", .style = "water"},
    [HAZARD_MAX_SPEED] = {"max_speed", "m s-1", .long_name = "greatest depth-averaged speed"},
    [HAZARD_MAX_DEPTH_SPEED] = {"max_depth_speed", "m2 s-1",
                                .long_name = "greatest depth times speed"},
    [HAZARD_MAX_MOMENTUM_FLUX] = {"max_momentum_flux", "m3 s-2",
                                  .long_name = "greatest momentum flux: depth times speed squared"},
    [HAZARD_ARRIVAL_TIME] = {"arrival_time", "s",
                             .long_name = "time at which water first came or rose"},
    [HAZARD_U] = {"u", "m s-1", "depth-averaged velocity along x", .in_time = true},
    [HAZARD_V] = {"v", "m s-1", "depth-averaged velocity along y", .in_time = true},
    [HAZARD_MIN_LEVEL] = {"min_water_level", "m", "lowest water level", .style = "surface"},
    [HAZARD_FLOOD_DEPTH] = {"flood_depth", "m", "greatest depth on ground that began dry",
                            .style = "water"},
    [HAZARD_PEAK_TIME] = {"peak_time", "s", .long_name = "time of the highest water level"},
    [HAZARD_FLOOD_DURATION] = {"flood_duration", "s",
                               .long_name = "time under water of ground that began dry"},
    [HAZARD_TERRAIN] = {"terrain", "m", .long_name = "height of the ground"},
    [HAZARD_SOLID_TOP] = {"solid_top", "m", .long_name = "height of the top of solids"},
    [HAZARD_UPLIFT] = {"uplift", "m", .long_name = "rise of the ground in the earthquake"},
};

Status hazard_map_declare(Results *results, HazardGrid grid, HazardMap map, Variable **variable) {
    VariableInfo info = {table[map].name, table[map].units, table[map].long_name,
                         .axes = {table[map].in_time ? grid.time : NULL, grid.y, grid.x},
                         .source = grid.source};
    info.source.field = (int)map;
    if (grid.part)
        TRY_MEMORY(info.name = arena_format(results->arena, "%s_%s", grid.part, info.name));
    TRY(results_variable(results, info, variable));
    const char *style = table[map].style;
    return style ? results_attribute(results, (Attribute){info.name, "plot_style", .text = style})
                 : OK;
}

Status hazard_maps_declare(Results *results, const char *part, Axis *time, Axis *y, Axis *x,
                           HazardMaps *maps) {
    *maps = (HazardMaps){0};
    for (HazardMap map = 0; map < COUNT_OF(maps->of); map++)
        if (map != HAZARD_V || y)
            TRY(hazard_map_declare(results, (HazardGrid){part, time, y, .x = x}, map,
                                   &maps->of[map]));
    return OK;
}

Status hazard_maps_declare_ground(Results *results, const char *part, Axis *y, Axis *x,
                                  Variable **terrain, Variable **solid_top) {
    const HazardGrid grid = {part, .y = y, .x = x};
    TRY(hazard_map_declare(results, grid, HAZARD_TERRAIN, terrain));
    return solid_top ? hazard_map_declare(results, grid, HAZARD_SOLID_TOP, solid_top) : OK;
}

void hazard_maps_store(const HazardMaps *maps, size_t index, const HazardCell *cell) {
    for (HazardMap map = 0; map < COUNT_OF(maps->of); map++) {
        bool is_wet = cell->of[table[map].in_time ? HAZARD_DEPTH : HAZARD_MAX_DEPTH] > 0;
        if (maps->of[map])
            maps->of[map]->values[index] = is_wet ? cell->of[map] : NAN;
    }
}
