#include "sph/boundaries.h"

#include "sph/kernels.h"
#include "sph/sides.h"

static const char *const side_names[UPRIGHT_SIDES] = {"x_min", "x_max", "y_min", "y_max"};

static float side_home(const Site *site, int side) {
    return side % 2 == 0 ? 0 : side < 2 ? site->size.x : side < 4 ? site->size.y : site->size.z;
}

static Status read_record(Arena *arena, const RecordSettings *record, Series *series) {
    TRY_AT(record->node, "file", series_read(arena, record->file, record->column, "m", series));
    for (size_t k = 0; k < series->count; k++)
        series->at[k] -= record->start;
    if (series->at[series->count - 1] <= 0)
        return BAD_CASE(record->node, "file",
                        "%s ends before the run starts; set \"start\" to a time within it",
                        record->file);
    return OK;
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

static Status read_wave(Arena *arena, const struct WaveSettings *wave, const Basin *basin,
                        const Bodies *bodies, int side, Boundaries *boundaries) {
    Series *levels = &boundaries->levels[side];
    TRY(read_record(arena, &wave->record, levels));
    if (!has_still_water(basin, bodies, side))
        return BAD_CASE(
            wave->node, NULL,
            "a wave needs still water along %s: give the water a \"level\" above the ground there",
            side_names[side]);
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
    double step = series_value(levels, 0);
    if (fabs(step) > fmax(0.25 * bodies->deepest, 1))
        warning("%s starts %.3g m from the still level, so it comes in as a step; check its datum",
                wave->record.file, step * basin->scales.length);
    boundaries->highest_rise = fmax(boundaries->highest_rise, rise);
    return OK;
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
    if (given->wave.node || (given->kind == KIND_OPEN && is_wet))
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
        if (given[k]->piston.node)
            TRY(read_piston(arena, &given[k]->piston, basin, k, boundaries));
        const Series *record =
            given[k]->wave.node ? &boundaries->levels[k] : &boundaries->travels[k];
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

void boundaries_start(Device *device, Water *water) {
    for (int k = 0; k < UPRIGHT_SIDES; k++) {
        Side *side = &water->sides[k];
        if (side->kind != SIDE_WAVE)
            continue;
        side->gauge_count =
            (uint32_t)((k < 2 ? water->site.size.y : water->site.size.x) / GAUGE_SPACING) + 1;
        side->inflow = device_allocate(device, side->gauge_count, sizeof *side->inflow);
    }
}

void boundaries_move_pistons(const Boundaries *boundaries, const Scales *scales, double time,
                             double next_time, Water *water) {
    for (int k = 0; k < UPRIGHT_SIDES; k++) {
        const Series *travel = &boundaries->travels[k];
        if (travel->count == 0)
            continue;
        double now = side_inward(k) * series_value(travel, time),
               next = side_inward(k) * series_value(travel, next_time);
        water->sides[k].at = side_home(&water->site, k) + (float)now;
        water->sides[k].velocity =
            next_time > time ? (float)((next - now) / (next_time - time) * scales->time) : 0;
    }
}

void boundaries_gauge_inflow(Device *device, const Boundaries *boundaries, double time,
                             Water *water) {
    for (int k = 0; k < UPRIGHT_SIDES; k++) {
        const Series *levels = &boundaries->levels[k];
        water->sides[k].incoming_level =
            water->physics.still_level + (float)(levels->count ? series_value(levels, time) : 0);
        sph_gauge_inflow(device, water->sides[k].gauge_count, &(SideArgs){*water, k});
    }
}
