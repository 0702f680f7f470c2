#include "models/dsmc/signal.h"

#include "case/series.h"

Status dsmc_signal_constant(Arena *arena, double value, DsmcSignal *signal) {
    *signal = (DsmcSignal){.time_count = 1, .place_count = 1, .lowest = value, .highest = value};
    TRY_ALLOCATE(arena, signal->times, 1);
    TRY_ALLOCATE(arena, signal->places, 1);
    TRY_ALLOCATE(arena, signal->values, 1);
    signal->values[0] = value;
    return OK;
}

// Two equal coordinates make a jump.
static Status take_coordinates(const DsmcSignalSettings *settings, const char *key,
                               DsmcNumbers list, double **at, size_t *count) {
    if (list.count == 0)
        return OK;
    if (settings->values.count == 0)
        return BAD_CASE(settings->node, key, "%s goes with values", key);
    for (size_t k = 1; k < list.count; k++)
        if (list.items[k] < list.items[k - 1])
            return BAD_CASE(settings->node, key, "%s goes back from %g to %g", key,
                            list.items[k - 1], list.items[k]);
    *at = list.items, *count = list.count;
    return OK;
}

static Status read_table(Arena *arena, const DsmcSignalSettings *settings, DsmcSignal *signal) {
    const DsmcNumbers places[] = {settings->x, settings->y, settings->z};
    if (!!places[0].count + !!places[1].count + !!places[2].count > 1)
        return BAD_CASE(settings->node, NULL, "values may vary along only one of x, y and z");
    signal->axis = places[2].count ? 2 : places[1].count ? 1 : 0;
    TRY(take_coordinates(settings, "times", settings->times, &signal->times, &signal->time_count));
    TRY(take_coordinates(settings, (const char *[]){"x", "y", "z"}[signal->axis],
                         places[signal->axis], &signal->places, &signal->place_count));
    if (!isnan(settings->mean) || settings->file)
        return OK;
    size_t count = signal->time_count * signal->place_count;
    if (settings->values.count != count)
        return BAD_CASE(settings->node, "values",
                        "there are %zu values, but the times and places given need %zu",
                        settings->values.count, count);
    TRY_ALLOCATE(arena, signal->values, count);
    for (size_t k = 0; k < count; k++)
        signal->values[k % signal->place_count * signal->time_count + k / signal->place_count] =
            settings->values.items[k];
    return OK;
}

static Status read_wave(const DsmcSignalSettings *settings, DsmcSignal *signal) {
    if (isnan(settings->amplitude) && isnan(settings->period) && isnan(settings->phase))
        return OK;
    if (isnan(settings->amplitude) || isnan(settings->period))
        return BAD_CASE(settings->node, NULL, "a sine wave needs both amplitude and period");
    signal->amplitude = settings->amplitude;
    signal->period = settings->period;
    signal->phase = isnan(settings->phase) ? 0 : settings->phase * M_PI / 180;
    return OK;
}

Status dsmc_signal_read(Arena *arena, const DsmcSignalSettings *settings, const char *unit,
                        double low, double high, DsmcSignal *signal) {
    TRY(dsmc_signal_constant(arena, settings->mean, signal));
    TRY(read_table(arena, settings, signal));
    TRY(read_wave(settings, signal));
    if (settings->file) {
        Series series;
        TRY_AT(
            settings->node, "file",
            series_read(arena, settings->file, &settings->format, settings->column, unit, &series));
        signal->times = series.at, signal->values = series.values;
        signal->time_count = series.count;
    } else if (settings->column) {
        return BAD_CASE(settings->node, "column", "column goes with file");
    }
    signal->lowest = INFINITY, signal->highest = -INFINITY;
    for (size_t k = 0; k < signal->time_count * signal->place_count; k++) {
        signal->lowest = fmin(signal->lowest, signal->values[k] - fabs(signal->amplitude));
        signal->highest = fmax(signal->highest, signal->values[k] + fabs(signal->amplitude));
    }
    if (signal->lowest >= low && signal->highest <= high)
        return OK;
    return BAD_CASE(settings->node, NULL, "%s reaches %g %s, but must stay from %g to %g",
                    settings->node->key ? settings->node->key : "velocity",
                    signal->lowest < low ? signal->lowest : signal->highest, unit, low, high);
}

double dsmc_signal_value(const DsmcSignal *signal, size_t place, double time) {
    if (!signal->values)
        return 0;
    Series series = {signal->times, signal->values + place * signal->time_count,
                     signal->time_count};
    double value = series_value(&series, time);
    if (signal->amplitude != 0)
        value += signal->amplitude * sin(2 * M_PI * time / signal->period + signal->phase);
    return value;
}

static double table_mean(const DsmcSignal *signal, size_t place, double from, double to) {
    const int points = signal->time_count > 1 ? 256 : 1;
    Series series = {signal->times, signal->values + place * signal->time_count,
                     signal->time_count};
    double sum = 0;
    for (int k = 0; k < points; k++)
        sum += series_value(&series, from + (to - from) * (k + 0.5) / points);
    return sum / points;
}

double dsmc_signal_mean(const DsmcSignal *signal, double at, double from, double to) {
    if (!signal->values)
        return 0;
    size_t low = 0;
    while (low + 1 < signal->place_count && signal->places[low + 1] <= at)
        low++;
    double mean = table_mean(signal, low, from, to);
    if (low + 1 < signal->place_count && at > signal->places[low])
        mean += (table_mean(signal, low + 1, from, to) - mean) * (at - signal->places[low]) /
                (signal->places[low + 1] - signal->places[low]);
    if (signal->amplitude == 0)
        return mean;
    double half = M_PI * (to - from) / signal->period;
    return mean + signal->amplitude * sin(M_PI * (from + to) / signal->period + signal->phase) *
                      (half > 0 ? sin(half) / half : 1);
}

// A pulse is a whole rise and the whole fall after it, or the reverse.
static double shortest_pulse(const double *times, const double *values, size_t count) {
    double shortest = INFINITY, direction = 0;
    double earlier_start = -INFINITY, start = -INFINITY, end = 0; // of the last two slopes
    for (size_t k = 1; k < count; k++) {
        double change = values[k] - values[k - 1];
        if (change == 0)
            continue;
        if (change * direction <= 0) {
            shortest = end > earlier_start ? fmin(shortest, end - earlier_start) : shortest;
            earlier_start = start, start = times[k - 1], direction = change;
        }
        end = times[k];
    }
    return end > earlier_start ? fmin(shortest, end - earlier_start) : shortest;
}

double dsmc_signal_shortest_period(const DsmcSignal *signal) {
    const size_t count = signal->time_count;
    double period = signal->amplitude != 0 ? signal->period : INFINITY;
    for (size_t place = 0; place < signal->place_count; place++)
        period =
            fmin(period, 2 * shortest_pulse(signal->times, signal->values + place * count, count));
    return period;
}
