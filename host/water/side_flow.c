#include "water/side_flow.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    double place, time, level, velocity, along;
    size_t line;
} FlowRow;

static int compare_rows(const void *one, const void *other) {
    const FlowRow *a = one, *b = other;
    if (a->place != b->place)
        return a->place < b->place ? -1 : 1;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return a->line < b->line ? -1 : a->line > b->line;
}

static Status read_column(Arena *arena, const Table *table, const char *const *names,
                          const char *unit, double **values) {
    size_t column = 0;
    if (!table_find(table, names, &column))
        TRY(table_require(table, names[0], &column));
    return table_numbers(arena, table, column, unit, values);
}

static const char *const *velocity_names(int axis) {
    static const char *const names[2][5] = {{"u", "x velocity", "velocity x", "vx"},
                                            {"v", "y velocity", "velocity y", "vy"}};
    return names[axis];
}

static bool is_wet(const FlowRow *row) { return !isnan(row->level + row->velocity + row->along); }

static Status read_rows(Arena *arena, const char *path, const TableFormat *format, int axis,
                        FlowRow **rows, size_t *count) {
    Table table;
    double *times = NULL, *places = NULL, *levels = NULL, *velocities = NULL, *alongs = NULL;
    size_t column = 0, wet = 0;
    bool dated = false;
    TRY(table_read_as(arena, path, format, &table));
    series_take_time(&table, &column);
    TRY(table_times(arena, &table, column, &times, &dated));
    TRY(read_column(arena, &table,
                    ALIASES("level", "water level", "eta", "zeta", "stage", "surface"), "m",
                    &levels));
    TRY(read_column(arena, &table, velocity_names(axis), "m/s", &velocities));
    if (table_find(&table, velocity_names(1 - axis), &column))
        TRY(table_numbers(arena, &table, column, "m/s", &alongs));
    if (table_find(&table, axis ? ALIASES("x", "easting") : ALIASES("y", "northing"), &column))
        TRY(table_numbers(arena, &table, column, "m", &places));
    table_account(&table);
    TRY_ALLOCATE(arena, *rows, table.row_count);
    double epoch = dated ? INFINITY : 0;
    for (size_t k = 0; dated && k < table.row_count; k++)
        epoch = fmin(epoch, times[k]);
    *count = table.row_count;
    for (size_t k = 0; k < table.row_count; k++) {
        FlowRow row = {places ? places[k] : 0, times[k] - epoch,       levels[k],
                       velocities[k],          alongs ? alongs[k] : 0, table.lines[k]};
        if (isnan(row.place + row.time))
            return BAD_INPUT("%s:%zu: this row has no %s", path, row.line,
                             isnan(row.time) ? "time" : "place");
        (*rows)[k] = row;
        wet += is_wet(&row);
    }
    return wet < 2 ? BAD_INPUT("%s: a flow needs values at two times or more", path) : OK;
}

static Status add_station(Arena *arena, const FlowRow *rows, size_t count, SideFlow *flow) {
    FlowStation station = {.place = rows->place, .wetness = {.count = count}};
    TRY_ALLOCATE(arena, station.level.at, count);
    TRY_ALLOCATE(arena, station.level.values, count);
    TRY_ALLOCATE(arena, station.velocity.values, count);
    TRY_ALLOCATE(arena, station.along.values, count);
    TRY_ALLOCATE(arena, station.wetness.at, count);
    TRY_ALLOCATE(arena, station.wetness.values, count);
    size_t wet = 0;
    for (size_t k = 0; k < count; k++) {
        station.wetness.at[k] = station.level.at[wet] = rows[k].time;
        station.wetness.values[k] = is_wet(&rows[k]);
        station.level.values[wet] = rows[k].level;
        station.velocity.values[wet] = rows[k].velocity;
        station.along.values[wet] = rows[k].along;
        wet += is_wet(&rows[k]);
    }
    station.velocity.at = station.along.at = station.level.at;
    station.level.count = station.velocity.count = station.along.count = wet;
    if (wet > 0)
        TRY_APPEND(arena, flow->stations, flow->count, station);
    return OK;
}

Status side_flow_read(Arena *arena, const char *path, const TableFormat *format, int axis,
                      double start, SideFlow *flow) {
    FlowRow *rows = NULL;
    size_t count = 0;
    *flow = (SideFlow){0};
    TRY(read_rows(arena, path, format, axis, &rows, &count));
    for (size_t k = 0; k < count; k++)
        rows[k].time -= start;
    qsort(rows, count, sizeof *rows, compare_rows);
    for (size_t first = 0, end = 1; first < count; first = end++) {
        for (; end < count && rows[end].place == rows[first].place; end++)
            if (rows[end].time == rows[end - 1].time)
                return BAD_INPUT("%s:%zu: this row has the time and place of line %zu. Stations "
                                 "along this side are told apart by a column \"%c\"",
                                 path, rows[end].line, rows[end - 1].line, "yx"[axis]);
        TRY(add_station(arena, rows + first, end - first, flow));
    }
    return OK;
}

static double wetness(const FlowStation *station, double time) {
    const Series *series = &station->wetness;
    return time < series->at[0] || time > series->at[series->count - 1]
               ? 0
               : series_value(series, time);
}

bool side_flow_is_dry(const SideFlow *flow, double time) {
    for (size_t k = 0; k < flow->count; k++)
        if (series_value(&flow->stations[k].wetness, time) >= 0.5)
            return false;
    return true;
}

static double mix(const Series *low, const Series *high, double share, double time) {
    return (1 - share) * series_value(low, time) + share * series_value(high, time);
}

// The values a share of the way from one station to another.
static FlowSample blend(const FlowStation *low, const FlowStation *high, double share,
                        double time) {
    return (FlowSample){mix(&low->level, &high->level, share, time),
                        mix(&low->velocity, &high->velocity, share, time),
                        mix(&low->along, &high->along, share, time)};
}

static double share_of_way(const FlowStation *low, const FlowStation *high, double place) {
    return high > low ? fmin(fmax((place - low->place) / (high->place - low->place), 0), 1) : 0;
}

FlowSample side_flow_at(const SideFlow *flow, double place, double time) {
    const FlowStation *first = flow->stations, *last = first + flow->count - 1;
    const FlowStation *low = first, *high = last;
    while (high - low > 1) {
        const FlowStation *middle = low + (high - low) / 2;
        *(middle->place <= place ? &low : &high) = middle;
    }
    const FlowStation *before = low, *after = high;
    while (before > first && wetness(before, time) == 0)
        before--;
    while (after < last && wetness(after, time) == 0)
        after++;
    double of_before = wetness(before, time), of_after = wetness(after, time);
    if (of_before == 0 && of_after == 0) // each station then bridges its own gap in time
        return blend(low, high, share_of_way(low, high, place), time);
    // As a station dries, the other takes over its share.
    double share = share_of_way(before, after, place), wetter = fmax(of_before, of_after);
    return blend(before, after, share * of_after / wetter + (1 - share) * (1 - of_before / wetter),
                 time);
}
