#include "models/flood/sides.h"

static double piston_velocity(const Series *travel, double time) {
    if (travel->count < 2)
        return 0;
    double interval = (travel->at[travel->count - 1] - travel->at[0]) / (double)(travel->count - 1);
    return (series_value(travel, time + interval / 2) - series_value(travel, time - interval / 2)) /
           interval;
}

static ShallowForcing forcing_at(void *context, int side, double time) {
    const FloodSides *sides = context;
    const FloodBoundary *boundary = &sides->of[side];
    const WaterSideSettings *given = boundary->given;
    const SideSignal *signal = &boundary->signal;
    const FloodLayout *layout = &sides->scene->layout;
    const Series *level = &signal->level;
    if (level->count > 0 && (!given->level.file || time <= level->at[level->count - 1]))
        return (ShallowForcing){FLOOD_LEVEL,
                                .value = series_value(level, time) - sides->scene->datum};
    if (signal->discharge.count > 0)
        return (ShallowForcing){FLOOD_DISCHARGE,
                                series_value(&signal->discharge, time) *
                                    (layout->is_slice ? layout->grids->step[1] : 1),
                                .span = {boundary->span[0], boundary->span[1]}};
    if (given->wave.node || given->flow.node || given->waves.node)
        return (ShallowForcing){FLOOD_OPEN, .has_waves = true,
                                .knows_land = given->flow.node != NULL};
    if (given->level.node || given->kind == KIND_OPEN || given->kind == KIND_ABSORBING)
        return (ShallowForcing){.kind = FLOOD_OPEN};
    if (given->kind == KIND_LATERAL)
        return (ShallowForcing){.kind = FLOOD_LATERAL};
    if (given->kind == KIND_PERIODIC || given->kind == KIND_OUTFALL)
        return (ShallowForcing){.kind =
                                    given->kind == KIND_OUTFALL ? FLOOD_OUTFALL : FLOOD_PERIODIC};
    return (ShallowForcing){FLOOD_WALL, .value = piston_velocity(&signal->travel, time)};
}

// A slanting train reaches one end of the side first.
static FlowSample train_at(const FloodBoundary *boundary, int side, double place, double bed,
                           double time) {
    const SideContext *context = &boundary->context;
    const WaveTrain *train = &boundary->signal.waves;
    double gravity = context->gravity, still = context->still_level;
    double along = (side == 0 || side == 3 ? 1 : -1) * sin(train->direction);
    double distance =
        (place - (along > 0 ? context->low : context->high)) * boundary->metres * along;
    double level =
        still + wave_train_rise(train, time - distance / sqrt(gravity * boundary->depth));
    double speed =
        2 * (sqrt(gravity * fmax(level - bed, 0)) - sqrt(gravity * fmax(still - bed, 0)));
    return (FlowSample){level, .velocity = (side % 2 ? -speed : speed) * cos(train->direction)};
}

static FloodOutside outside_at(void *context, int side, double place, double bed, double time) {
    const FloodSides *sides = context;
    const FloodBoundary *boundary = &sides->of[side];
    double datum = sides->scene->datum;
    FlowSample outside = boundary->signal.waves.count > 0
                             ? train_at(boundary, side, place, bed + datum, time)
                             : side_signal_outside(&boundary->signal, &boundary->context, side,
                                                   place, bed + datum, time);
    return (FloodOutside){(float)(outside.level - datum),
                          (float)(side % 2 ? -outside.velocity : outside.velocity)};
}

ShallowSides flood_sides_open(const FloodScene *scene, FloodSides *sides) {
    sides->scene = scene;
    for (int side = 0; side < UPRIGHT_SIDES; side++)
        sides->of[side].given = water_side(&scene->settings->scene.boundaries, side);
    return (ShallowSides){sides, forcing_at, .outside = outside_at};
}

static Status read_end(const MapGrid *map, const Place *place, int along, double *end) {
    double at[2] = {place->at.at[0], place->at.at[0]};
    if (place->node && place->at.count != 1)
        TRY(map_grid_place(map, place, at));
    *end = place->node ? at[along] : *end;
    return OK;
}

static Status read_span(const MapGrid *map, int side, FloodBoundary *boundary) {
    const WaterSideSettings *given = boundary->given;
    const SideValueSettings *river = &given->discharge;
    double low = boundary->context.low, high = boundary->context.high, from = low, to = high;
    TRY(read_end(map, river->from.node ? &river->from : &given->from, 1 - side / 2, &from));
    TRY(read_end(map, river->to.node ? &river->to : &given->to, 1 - side / 2, &to));
    boundary->span[0] = fmax(fmin(from, to), low), boundary->span[1] = fmin(fmax(from, to), high);
    if (boundary->span[1] - boundary->span[0] > 1e-6 * map->step[1 - side / 2])
        return OK;
    return BAD_CASE(river->node, NULL,
                    "the river lies from %.10g to %.10g, which is no part of %s (%.10g to %.10g)",
                    from, to, water_side_name(side), low, high);
}

static double highest_of(const Series *series) {
    double highest = -INFINITY;
    for (size_t k = 0; k < series->count; k++)
        highest = fmax(highest, series->values[k]);
    return highest;
}

// The root of the mean square of a series's rate, over that of its departure from a datum.
static double frequency_of(const Series *series, double datum, double duration) {
    double rates = 0, departures = 0;
    for (size_t k = 1; k < series->count && series->at[k - 1] < duration; k++) {
        double interval = series->at[k] - series->at[k - 1];
        if (series->at[k] <= 0 || interval <= 0)
            continue;
        rates += pow(series->values[k] - series->values[k - 1], 2) / interval;
        departures += pow((series->values[k] + series->values[k - 1]) / 2 - datum, 2) * interval;
    }
    return departures > 0 ? sqrt(rates / departures) : 0;
}

// The wavenumber comes from Eckart's approximation to the dispersion relation.
static void check_wavelength(const FloodBoundary *boundary, int side, double spacing) {
    const SideSignal *signal = &boundary->signal;
    const SideContext *context = &boundary->context;
    double frequency = signal->waves.count ? 2 * M_PI / signal->waves.period
                       : signal->level.count
                           ? frequency_of(&signal->level, context->still_level, context->duration)
                           : frequency_of(signal->travel.count ? &signal->travel : &signal->rise, 0,
                                          context->duration);
    double deep = frequency * frequency / context->gravity;
    char what[32];
    snprintf(what, sizeof what, "the wave at %s", water_side_name(side));
    if (deep > 0 && boundary->depth > 0)
        flood_warn_of_short_wave(boundary->given->node, what,
                                 deep / sqrt(tanh(deep * boundary->depth)), boundary->depth,
                                 spacing);
}

static Status read_side(Arena *arena, const FloodSurvey *survey, int side, FloodSides *sides) {
    const FloodScene *scene = sides->scene;
    const WaterSettings *given = &scene->settings->scene;
    const MapGrid *map = &scene->layout.parts->map;
    FloodBoundary *boundary = &sides->of[side];
    int across = side / 2, along = 1 - across;
    double y = map->min[1] + (double)map->size[1] * map->step[1] * (side < 2 ? 0.5 : side - 2);
    double spacing = map->step[across] * map_grid_scale(map, across, y);
    double length = spacing * (double)map->size[across];
    boundary->depth = survey->side_depths[side];
    boundary->metres = map_grid_scale(map, along, y);
    boundary->context = (SideContext){scene->water.still_level,
                                      boundary->depth > 0 && !isnan(scene->water.still_level),
                                      survey->deepest,
                                      map->min[along],
                                      map->min[along] + (double)map->size[along] * map->step[along],
                                      length,
                                      length,
                                      .gravity = given->gravity,
                                      .duration = scene->settings->time.duration,
                                      .unit = 1};
    if (scene->layout.is_slice && side >= 2 && boundary->given->node)
        return BAD_CASE(boundary->given->node, NULL, "a slice has no side %s",
                        water_side_name(side));
    TRY(side_signal_read(arena, &given->boundaries, side, &boundary->context, &boundary->signal));
    check_wavelength(boundary, side, spacing);
    if (boundary->given->level.node)
        sides->deepest = fmax(sides->deepest, highest_of(&boundary->signal.level) -
                                                  survey->side_beds[side] - boundary->depth);
    if (!boundary->given->discharge.node)
        return OK;
    TRY(read_span(map, side, boundary));
    // At worst it all enters one cell, at its critical depth.
    double width = scene->layout.is_slice ? 1 : map->step[along] * boundary->metres;
    sides->deepest =
        fmax(sides->deepest,
             cbrt(pow(highest_of(&boundary->signal.discharge) / width, 2) / given->gravity));
    return OK;
}

Status flood_sides_read(Arena *arena, const FloodSurvey *survey, FloodSides *sides) {
    const WaterBoundarySettings *given = &sides->scene->settings->scene.boundaries;
    warn_no_effect(given->node, "z_max", "shallow water has no lid");
    for (int side = 0; side < UPRIGHT_SIDES; side++)
        TRY(read_side(arena, survey, side, sides));
    return OK;
}
