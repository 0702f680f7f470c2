#include "water/hazard_maps.h"

#include <math.h>

static Status declare(Results *results, const char *part, VariableInfo info, const char *style,
                      Variable **variable) {
    if (part)
        TRY_MEMORY(info.name = arena_format(results->arena, "%s_%s", part, info.name));
    TRY(results_variable(results, info, variable));
    return style ? results_attribute(results, (Attribute){info.name, "plot_style", .text = style})
                 : OK;
}

Status hazard_maps_declare(Results *results, const char *part, Axis *time, Axis *y, Axis *x,
                           HazardMaps *maps) {
    const struct {
        Variable **variable;
        const char *name, *units, *long_name, *style;
        Axis *time;
    } table[] = {
        {&maps->level, "water_level", "m", "water level", "surface", time},
        {&maps->depth, "depth", "m", "water depth", "water", time},
        {&maps->max_level, "max_water_level", "m", "highest water level", "surface", NULL},
        {&maps->max_depth, "max_depth", "m", "greatest water depth", "water", NULL},
        {&maps->max_speed, "max_speed", "m s-1", "greatest depth-averaged speed", NULL, NULL},
        {&maps->max_depth_speed, "max_depth_speed", "m2 s-1", "greatest depth times speed", NULL,
         NULL},
        {&maps->max_momentum_flux, "max_momentum_flux", "m3 s-2",
         "greatest momentum flux: depth times speed squared", NULL, NULL},
        {&maps->arrival_time, "arrival_time", "s", "time at which water first came or rose", NULL,
         NULL},
    };
    for (size_t k = 0; k < COUNT_OF(table); k++)
        TRY(declare(results, part,
                    (VariableInfo){table[k].name, table[k].units, table[k].long_name,
                                   .axes = {table[k].time, y, x}},
                    table[k].style, table[k].variable));
    return OK;
}

Status hazard_maps_declare_ground(Results *results, const char *part, Axis *y, Axis *x,
                                  Variable **terrain, Variable **solid_top) {
    TRY(declare(results, part,
                (VariableInfo){"terrain", "m", "height of the ground", .axes = {y, x}}, NULL,
                terrain));
    if (!solid_top)
        return OK;
    return declare(results, part,
                   (VariableInfo){"solid_top", "m", "height of the top of solids", .axes = {y, x}},
                   NULL, solid_top);
}

void hazard_maps_store(const HazardMaps *maps, size_t index, const HazardCell *cell) {
    bool is_wet = cell->depth > 0, was_wet = cell->max_depth > 0;
    maps->level->values[index] = is_wet ? cell->level : NAN;
    maps->depth->values[index] = is_wet ? cell->depth : NAN;
    maps->max_level->values[index] = was_wet ? cell->max_level : NAN;
    maps->max_depth->values[index] = was_wet ? cell->max_depth : NAN;
    maps->max_speed->values[index] = was_wet ? cell->max_speed : NAN;
    maps->max_depth_speed->values[index] = was_wet ? cell->max_depth_speed : NAN;
    maps->max_momentum_flux->values[index] = was_wet ? cell->max_momentum_flux : NAN;
    maps->arrival_time->values[index] = cell->arrival_time;
}
