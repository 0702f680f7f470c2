#include "water/side_signal.h"

static Status require_time_left(const Node *node, const char *file, double last_time) {
    if (last_time > 0)
        return OK;
    return BAD_CASE(node, "file",
                    "%s ends before the run starts; set \"start\" to a time within it", file);
}

static Status read_table(Arena *arena, const SideTableSettings *table, const char *unit,
                         Series *series) {
    TRY_AT(table->node, "file",
           series_read(arena, table->file, &table->format, table->column, unit, series));
    for (size_t k = 0; k < series->count; k++)
        series->at[k] -= table->start;
    return require_time_left(table->node, table->file, series->at[series->count - 1]);
}

// Measures the values from a datum and scales them. Returns the largest, or 0.
static double rescale(Series *series, double datum, double factor) {
    double largest = 0;
    for (size_t k = 0; k < series->count; k++)
        largest = fmax(largest, series->values[k] = (series->values[k] - datum) * factor);
    return largest;
}

// A mark for a gap, such as -9999, would else be followed as a value.
static Status require_above(const SideTableSettings *table, const Series *series, double unit,
                            double least, const char *beyond) {
    for (size_t k = 0; k < series->count; k++)
        if (series->values[k] * unit < least)
            return BAD_CASE(table->node, "file",
                            "%s: at %g s it is %.4g m below its datum, %s. If that marks a gap, "
                            "leave the cell empty",
                            table->file, series->at[k] + table->start, -series->values[k] * unit,
                            beyond);
    return OK;
}

static Status require_still_water(const Node *node, const SideContext *context, int side) {
    if (context->has_still_water)
        return OK;
    return BAD_CASE(
        node, NULL,
        "a wave needs still water along %s: give the water a \"level\" above the ground there",
        water_side_name(side));
}

static void warn_of_step(const char *file, double step, const SideContext *context) {
    if (fabs(step) > fmax(0.25 * context->deepest, context->least_step))
        warning("%s starts %.3g m from the still level, so it comes in as a step; check its datum",
                file, step);
}

// A record starts near still water, which is 0 by one datum and the still level by the other.
// Between the two the guess flips, so there it is made only if the record starts four times nearer
// to one.
static Status guess_datum(const SideTableSettings *table, double first, const SideContext *context,
                          bool *absolute) {
    double still = context->still_level, gap = fmin(fabs(first), fabs(first - still));
    *absolute = fabs(first - still) < fabs(first);
    if (fabs(still) <= 1e-3 * context->deepest || fabs(first) <= 0.01 * fabs(still))
        return OK;
    if (first * (first - still) < 0 && 4 * gap > fmax(fabs(first), fabs(first - still)))
        return BAD_CASE(table->node, "file",
                        "%s starts at %g m, and the still water is at z = %g m, so its datum is in "
                        "doubt. Add \"datum: absolute\" if its levels are z, or \"datum: "
                        "still_water\" if they are heights above still water",
                        table->file, first, still);
    node_warning(table->node, "file",
                 "%s starts at %g m, and the still water is at z = %g m, so its datum is taken as "
                 "%s. Give \"datum\" to settle it",
                 table->file, first, still, *absolute ? "absolute" : "still_water");
    return OK;
}

static Status read_wave(Arena *arena, const SideWaveSettings *wave, const SideContext *context,
                        int side, Series *rise) {
    TRY(read_table(arena, &wave->table, "m", rise));
    TRY(require_still_water(wave->node, context, side));
    double still = context->still_level, first = series_value(rise, 0), unit = context->unit;
    bool absolute = wave->datum == DATUM_ABSOLUTE;
    if (wave->datum == DATUM_AUTO)
        TRY(guess_datum(&wave->table, first, context, &absolute));
    double highest = unit * rescale(rise, absolute ? still : 0, wave->table.scale / unit);
    if (highest > 10 * context->deepest)
        return BAD_CASE(wave->node, NULL,
                        "the wave rises %.3g m, over ten times the depth of the water; check its "
                        "unit, scale and datum",
                        highest);
    TRY(require_above(&wave->table, rise, unit, -2 * context->deepest, "far under the bed"));
    warn_of_step(wave->table.file, series_value(rise, 0) * unit, context);
    return OK;
}

static Status check_station(const SideFlowSettings *given, const FlowStation *station,
                            const SideContext *context) {
    const double deepest_on_land = 100; // m
    double deepest = context->has_still_water ? context->deepest : deepest_on_land;
    for (size_t k = 0; k < station->level.count; k++) {
        double rise = station->level.values[k] - context->still_level;
        if (rise > 10 * deepest || rise < -2 * deepest ||
            hypot(station->velocity.values[k], station->along.values[k]) >
                10 * sqrt(context->gravity * deepest))
            return BAD_CASE(given->node, "file",
                            "%s: at %g s, a level of %g m with a velocity of %g m/s is out of all "
                            "proportion to the water. If that marks a gap, leave the cell empty",
                            given->file, station->level.at[k] + given->start,
                            station->level.values[k], station->velocity.values[k]);
    }
    return OK;
}

static Status read_flow(Arena *arena, const SideFlowSettings *given, const SideContext *context,
                        int side, SideFlow *flow) {
    TRY_AT(given->node, "file",
           side_flow_read(arena, given->file, &given->format, side / 2, given->start, flow));
    double first = flow->stations[0].place, last = flow->stations[flow->count - 1].place;
    double low = context->low, high = context->high, end = -INFINITY;
    if (flow->count > 1 && (last < low || first > high))
        return BAD_CASE(
            given->node, "file",
            "%s: its stations run from %c = %.10g to %.10g m, but the side from %.10g to %.10g m",
            given->file, "yx"[side / 2], first, last, low, high);
    for (const FlowStation *station = flow->stations; station < flow->stations + flow->count;
         station++) {
        TRY(check_station(given, station, context));
        end = fmax(end, station->level.at[station->level.count - 1]);
    }
    if (context->has_still_water)
        warn_of_step(given->file,
                     side_flow_at(flow, (low + high) / 2, 0).level - context->still_level, context);
    return require_time_left(given->node, given->file, end);
}

static Status read_piston(Arena *arena, const SideTableSettings *piston, const SideContext *context,
                          Series *travel) {
    TRY(read_table(arena, piston, "m", travel));
    double unit = context->unit;
    double stroke =
        unit * rescale(travel, series_value(travel, context->start), piston->scale / unit);
    if (stroke > context->longest_stroke)
        return BAD_CASE(
            piston->node, NULL,
            "the piston travels %.3g m, across the whole domain; check its unit and scale", stroke);
    return require_above(piston, travel, unit, -context->domain_length,
                         "more than the length of the domain");
}

static SideTableSettings table_of(const SideValueSettings *given) {
    return (SideTableSettings){given->node,   given->file,  given->column,
                               given->format, given->scale, given->start};
}

static Status read_number(Arena *arena, double value, Series *series) {
    TRY_ALLOCATE(arena, series->at, 1);
    TRY_ALLOCATE(arena, series->values, 1);
    series->values[0] = value, series->count = 1;
    return OK;
}

// Over still water, a table of levels is checked as that of a wave is.
static Status read_level(Arena *arena, const SideValueSettings *given, SideContext context,
                         int side, Series *level) {
    const SideWaveSettings wave = {given->node, table_of(given), given->datum};
    if (!given->file)
        return read_number(arena, given->value, level);
    if (!context.has_still_water || isnan(context.still_level)) {
        TRY(read_table(arena, &wave.table, "m", level));
        rescale(level, 0, given->scale);
        return OK;
    }
    context.unit = 1;
    TRY(read_wave(arena, &wave, &context, side, level));
    rescale(level, -context.still_level, 1);
    return OK;
}

static Status read_discharge(Arena *arena, const SideValueSettings *given, Series *discharge) {
    const SideTableSettings table = table_of(given);
    if (!given->file)
        return read_number(arena, given->value, discharge);
    TRY(read_table(arena, &table, "m3/s", discharge));
    rescale(discharge, 0, given->scale);
    for (size_t k = 0; k < discharge->count; k++)
        if (discharge->values[k] < 0 || discharge->values[k] > 1e9)
            return BAD_CASE(given->node, "file",
                            "%s: at %g s the discharge is %g m3/s, but a river flows in. If that "
                            "marks a gap, leave the cell empty",
                            given->file, discharge->at[k] + given->start, discharge->values[k]);
    return OK;
}

static Status read_waves(Arena *arena, const SideWavesSettings *given, const SideContext *context,
                         int side, WaveTrain *train) {
    TRY(require_still_water(given->node, context, side));
    if (given->height > context->deepest)
        return BAD_CASE(given->node, "height", "waves %g m high cannot stand in %.3g m of water",
                        given->height, context->deepest);
    return wave_train_make(arena, given, train);
}

// A wave that has died away needs no more rows.
static void warn_of_short_table(const Series *table, bool is_wave, double duration, int side) {
    size_t last = table->count - 1;
    double largest = 0;
    for (size_t k = 0; k <= last; k++)
        largest = fmax(largest, fabs(table->values[k]));
    if (table->at[last] < 0.99 * duration &&
        (!is_wave || fabs(table->values[last]) > 0.1 * largest))
        warning("the table of %s ends at t = %g s, before the run does", water_side_name(side),
                table->at[last]);
}

Status side_signal_read(Arena *arena, const WaterBoundarySettings *boundaries, int side,
                        const SideContext *context, SideSignal *signal) {
    const WaterSideSettings *given = water_side(boundaries, side);
    *signal = (SideSignal){0};
    if (given->kind == KIND_PERIODIC && water_side(boundaries, side ^ 1)->kind != KIND_PERIODIC)
        return BAD_CASE(given->node, NULL, "%s is periodic, so %s must be too",
                        water_side_name(side), water_side_name(side ^ 1));
    if (given->wave.node)
        TRY(read_wave(arena, &given->wave, context, side, &signal->rise));
    if (given->flow.node)
        TRY(read_flow(arena, &given->flow, context, side, &signal->flow));
    if (given->piston.node)
        TRY(read_piston(arena, &given->piston, context, &signal->travel));
    if (given->level.node)
        TRY(read_level(arena, &given->level, *context, side, &signal->level));
    if (given->discharge.node)
        TRY(read_discharge(arena, &given->discharge, &signal->discharge));
    else if (given->from.node || given->to.node)
        return BAD_CASE(given->node, NULL, "from and to go with a discharge");
    if (given->waves.node)
        TRY(read_waves(arena, &given->waves, context, side, &signal->waves));
    const Series *table = given->wave.node        ? &signal->rise
                          : given->level.node     ? &signal->level
                          : given->discharge.node ? &signal->discharge
                          : given->flow.node      ? &signal->flow.stations->level
                                                  : &signal->travel;
    if (table->count > 0 && table->at[0] >= context->duration)
        warning("the table of %s begins at t = %g s, after the run ends; set its \"start\"",
                water_side_name(side), table->at[0]);
    else if (table->count > 1 && table != &signal->travel)
        warn_of_short_table(table, table == &signal->rise, context->duration, side);
    return OK;
}

void side_signal_check_neighbours(const WaterBoundarySettings *boundaries) {
    for (int side = 0; side < UPRIGHT_SIDES; side++) {
        const WaterSideSettings *given = water_side(boundaries, side);
        for (int end = 0; end < 2 && (given->kind == KIND_OPEN || given->kind == KIND_ABSORBING);
             end++) {
            int neighbour = (side & 2 ? 0 : 2) + end;
            const WaterSideSettings *source = water_side(boundaries, neighbour);
            if (!source->wave.node && !source->waves.node && !source->flow.node &&
                !source->piston.node)
                continue;
            node_warning(given->node, NULL,
                         "the wave from %s runs along %s, and will drain into the still sea beyond "
                         "it. A \"lateral\" side keeps its height",
                         water_side_name(neighbour), water_side_name(side));
            break;
        }
    }
}

double side_signal_rise(const SideSignal *signal, double time) {
    return signal->rise.count ? series_value(&signal->rise, time) : 0;
}

// A wave that runs one way over still water keeps the Riemann invariant of the other way, so its
// speed is 2 (c - c_still), with c = sqrt(g h).
FlowSample side_signal_outside(const SideSignal *signal, const SideContext *context, int side,
                               double place, double bed, double time) {
    if (signal->flow.count > 0 && !context->has_still_water &&
        side_flow_is_dry(&signal->flow, time))
        return (FlowSample){.level = bed};
    if (signal->flow.count > 0)
        return side_flow_at(&signal->flow, place, time);
    double level = context->still_level + side_signal_rise(signal, time) * context->unit;
    double inward = 2 * (sqrt(context->gravity * fmax(level - bed, 0)) -
                         sqrt(context->gravity * fmax(context->still_level - bed, 0)));
    return (FlowSample){level, .velocity = side % 2 ? -inward : inward};
}
