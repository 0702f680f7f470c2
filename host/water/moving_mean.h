// The means of some signals over the latest stretch of time, for steps of any length.
#pragma once

#include "checkpoint/checkpoint.h"

// It keeps the signals' integrals: now, and at a few evenly spaced times across the stretch.
typedef struct {
    size_t count;
    double window;       // 0 for no averaging
    double origin, time; // of the integrals, and their present end
    double *integrals, *earlier_integrals;
    double *means;
} MovingMean;

Status moving_mean_open(Arena *arena, size_t count, double window, MovingMean *mean);
// As if the signals had always had these values.
void moving_mean_start(MovingMean *mean, double time, const double *values);
// The signals have had these values since the last call.
void moving_mean_advance(MovingMean *mean, double time, const double *values);
void moving_mean_checkpoint(MovingMean *mean, const char *name, Checkpoint *checkpoint);
