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
} Signal;

// Refuses a signal that ever leaves the range from `low` to `high`.
Status signal_read(Arena *arena, const SignalSettings *settings, const char *unit, double low,
                   double high, Signal *signal);
Status signal_constant(Arena *arena, double value, Signal *signal);
double signal_value(const Signal *signal, size_t place, double time);
// The sine wave's period, or twice the shortest pulse in the table; infinite if there is neither.
double signal_shortest_period(const Signal *signal);

static inline bool signal_varies(const Signal *signal) {
    return signal->time_count > 1 || signal->amplitude != 0;
}
