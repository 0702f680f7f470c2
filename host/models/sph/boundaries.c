// Reads and checks what the case says of the sides.
#include "models/sph/boundaries.h"

#include "sph/sides.h"

static const char *const side_names[UPRIGHT_SIDES] = {"x_min", "x_max", "y_min", "y_max"};

static Status require_time_left(const Node *node, const char *file, double last_time) {
    if (last_time > 0)
        return OK;
    return BAD_CASE(node, "file",
                    "%s ends before the run starts; set \"start\" to a time within it", file);
}

static Status read_record(Arena *arena, const RecordSettings *record, Series *series) {
    TRY_AT(record->node, "file", series_read(arena, record->file, record->column, "m", series));
    for (size_t k = 0; k < series->count; k++)
        series->at[k] -= record->start;
    return require_time_left(record->node, record->file, series->at[series->count - 1]);
}

// Converts to spacings from a datum, and returns the largest value.
static double rescale(Series *series, double datum, double factor) {
    double largest = 0;
    for (size_t k = 0; k < series->count; k++)
        largest = fmax(largest, series->values[k] = (series->values[k] - datum) * factor);
    return largest;
}

// A mark for a gap, such as -9999, would else be followed as a value.
static Status require_above(const RecordSettings *record, const Series *series, double least,
                            const Basin *basin, const char *beyond) {
    for (size_t k = 0; k < series->count; k++)
        if (series->values[k] < least)
            return BAD_CASE(record->node, "file",
                            "%s: at %g s it is %.4g m below its datum, %s. If that marks a gap, "
                            "leave the cell empty",
                            record->file, series->at[k] + record->start,
                            -series->values[k] * basin->scales.length, beyond);
    return OK;
}

static bool has_still_water(const Basin *basin, const Bodies *bodies, int side) {
    enum { POINTS = 256 };
    const Site *site = &basin->site;
    double across = side_home(site, side) + side_inward(side) * STRIP_WIDTH;
    for (int k = 0; k < POINTS; k++) {
        double along = (k + 0.5) / POINTS * (side < 2 ? site->size.y : site->size.x);
        if (basin_ground(basin, side < 2 ? across : along, side < 2 ? along : across) <
            bodies->still_level - 0.5)
            return true;
    }
    return false;
}

static Status require_still_water(const Node *node, const Basin *basin, const Bodies *bodies,
                                  int side) {
    if (has_still_water(basin, bodies, side))
        return OK;
    return BAD_CASE(
        node, NULL,
        "a wave needs still water along %s: give the water a \"level\" above the ground there",
        side_names[side]);
}

static void warn_of_step(const char *file, double step, const Basin *basin, const Bodies *bodies) {
    if (fabs(step) > fmax(0.25 * bodies->deepest, 1))
        warning("%s starts %.3g m from the still level, so it comes in as a step; check its datum",
                file, step * basin->scales.length);
}

static Status read_wave(Arena *arena, const struct WaveSettings *wave, const Basin *basin,
                        const Bodies *bodies, int side, Boundaries *boundaries) {
    Series *levels = &boundaries->levels[side];
    TRY(read_record(arena, &wave->record, levels));
    TRY(require_still_water(wave->node, basin, bodies, side));
    double still = basin_metres(basin, 2, bodies->still_level), first = series_value(levels, 0);
    bool absolute = wave->datum == DATUM_AUTO ? fabs(first - still) < fabs(first)
                                              : wave->datum == DATUM_ABSOLUTE;
    double rise = rescale(levels, absolute ? still : 0, wave->record.scale / basin->scales.length);
    if (rise > 10 * bodies->deepest)
        return BAD_CASE(wave->node, NULL,
                        "the wave rises %.3g m, over ten times the depth of the water; check its "
                        "unit, scale and datum",
                        rise * basin->scales.length);
    TRY(require_above(&wave->record, levels, -2 * bodies->deepest, basin, "far under the bed"));
    warn_of_step(wave->record.file, series_value(levels, 0), basin, bodies);
    boundaries->highest_rise = fmax(boundaries->highest_rise, rise);
    return OK;
}

static Status check_station(const struct FlowSettings *given, const FlowStation *station,
                            const Basin *basin, const Bodies *bodies, Boundaries *boundaries) {
    for (size_t k = 0; k < station->level.count; k++) {
        double rise = basin_local(basin, 2, station->level.values[k]) - bodies->still_level;
        double speed = fabs(station->velocity.values[k]) / basin->scales.speed;
        if (rise > 10 * bodies->deepest || rise < -2 * bodies->deepest ||
            speed > 10 * sqrt(bodies->deepest))
            return BAD_CASE(given->node, "file",
                            "%s: at %g s, a level of %g m with a velocity of %g m/s is out of all "
                            "proportion to the water. If that marks a gap, leave the cell empty",
                            given->file, station->level.at[k] + given->start,
                            station->level.values[k], station->velocity.values[k]);
        boundaries->highest_rise = fmax(boundaries->highest_rise, rise);
    }
    return OK;
}

static Status read_flow(Arena *arena, const struct FlowSettings *given, const Basin *basin,
                        const Bodies *bodies, int side, Boundaries *boundaries) {
    SideFlow *flow = &boundaries->flows[side];
    int along = 1 - side / 2;
    TRY_AT(given->node, "file", side_flow_read(arena, given->file, side / 2, given->start, flow));
    TRY(require_still_water(given->node, basin, bodies, side));
    double first = flow->stations[0].place, last = flow->stations[flow->count - 1].place;
    double low = basin->origin[along], high = low + basin->size[along], end = -INFINITY;
    if (flow->count > 1 && (last < low || first > high))
        return BAD_CASE(
            given->node, "file",
            "%s: its stations run from %c = %.10g to %.10g m, but the side from %.10g to %.10g m",
            given->file, "xy"[along], first, last, low, high);
    for (const FlowStation *station = flow->stations; station < flow->stations + flow->count;
         station++) {
        TRY(check_station(given, station, basin, bodies, boundaries));
        end = fmax(end, station->level.at[station->level.count - 1]);
    }
    double step =
        side_flow_at(flow, (low + high) / 2, 0).level - basin_metres(basin, 2, bodies->still_level);
    warn_of_step(given->file, step / basin->scales.length, basin, bodies);
    return require_time_left(given->node, given->file, end);
}

static Status read_piston(Arena *arena, const RecordSettings *piston, const Basin *basin, int side,
                          Boundaries *boundaries) {
    Series *travel = &boundaries->travels[side];
    TRY(read_record(arena, piston, travel));
    double stroke = rescale(travel, series_value(travel, 0), piston->scale / basin->scales.length);
    if (stroke > side_home(&basin->site, side | 1) - 2 * SUPPORT)
        return BAD_CASE(
            piston->node, NULL,
            "the piston travels %.3g m, across the whole domain; check its unit and scale",
            stroke * basin->scales.length);
    TRY(require_above(piston, travel, -side_home(&basin->site, side | 1), basin,
                      "more than the length of the domain"));
    for (size_t k = 1; k < travel->count; k++)
        boundaries->fastest_piston =
            fmax(boundaries->fastest_piston, fabs(travel->values[k] - travel->values[k - 1]) /
                                                 (travel->at[k] - travel->at[k - 1]) *
                                                 basin->scales.time);
    return OK;
}

static SideKind kind_of(const SideSettings *given, bool is_wet) {
    if (given->wave.node || given->flow.node || (given->kind == KIND_OPEN && is_wet))
        return SIDE_WAVE;
    if (given->kind == KIND_OPEN || given->kind == KIND_OUTFALL)
        return SIDE_OUTFALL;
    return given->kind == KIND_PERIODIC ? SIDE_PERIODIC : SIDE_WALL;
}

Status boundaries_read(Arena *arena, const SphSettings *settings, const Basin *basin,
                       const Bodies *bodies, Boundaries *boundaries, Water *water) {
    const struct SphBoundaries *all = &settings->boundaries;
    const SideSettings *given[UPRIGHT_SIDES] = {&all->x_min, &all->x_max, &all->y_min, &all->y_max};
    for (int k = 0; k < UPRIGHT_SIDES; k++) {
        if (k >= 2 && basin->dimensions == 2) {
            if (given[k]->node)
                return BAD_CASE(given[k]->node, NULL,
                                "a vertical slice has no %s: its sides are x_min, x_max and z_max",
                                side_names[k]);
            continue;
        }
        if (given[k]->kind == KIND_PERIODIC && given[k ^ 1]->kind != KIND_PERIODIC)
            return BAD_CASE(given[k]->node, NULL, "%s is periodic, so %s must be too",
                            side_names[k], side_names[k ^ 1]);
        if (given[k]->wave.node)
            TRY(read_wave(arena, &given[k]->wave, basin, bodies, k, boundaries));
        if (given[k]->flow.node)
            TRY(read_flow(arena, &given[k]->flow, basin, bodies, k, boundaries));
        if (given[k]->piston.node)
            TRY(read_piston(arena, &given[k]->piston, basin, k, boundaries));
        const Series *record = given[k]->wave.node   ? &boundaries->levels[k]
                               : given[k]->flow.node ? &boundaries->flows[k].stations->level
                                                     : &boundaries->travels[k];
        if (record->count > 0 && record->at[0] >= settings->time.duration)
            warning("the table of %s begins at t = %g s, after the run ends; set its \"start\"",
                    side_names[k], record->at[0]);
        water->sides[k] = (Side){.kind = kind_of(given[k], has_still_water(basin, bodies, k)),
                                 .at = side_home(&basin->site, k)};
    }
    water->sides[SIDE_COUNT - 1] =
        (Side){.kind = all->z_max == KIND_WALL ? SIDE_WALL : SIDE_ABSENT, .at = basin->site.size.z};
    return OK;
}
