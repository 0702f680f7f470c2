// A value that may vary in time and along one axis: a table, plus a sine wave.
#pragma once

#include "models/dsmc/settings.h"

// All zero, it is the constant 0.
typedef struct {
    double *times, *places;
    size_t time_count, place_count;
    double *values; // [place][time]
    int axis;
    double amplitude, period, phase;
    double lowest, highest;
} DsmcSignal;

// Refuses a signal that ever leaves the range from `low` to `high`.
Status dsmc_signal_read(Arena *arena, const DsmcSignalSettings *settings, const char *unit,
                        double low, double high, DsmcSignal *signal);
Status dsmc_signal_constant(Arena *arena, double value, DsmcSignal *signal);
double dsmc_signal_value(const DsmcSignal *signal, size_t place, double time);
// Over a span of time, and at a coordinate along its axis.
double dsmc_signal_mean(const DsmcSignal *signal, double at, double from, double to);
// The sine wave's period, or twice the shortest pulse in the table; infinite if there is neither.
double dsmc_signal_shortest_period(const DsmcSignal *signal);

static inline bool dsmc_signal_varies(const DsmcSignal *signal) {
    return signal->time_count > 1 || signal->amplitude != 0;
}
