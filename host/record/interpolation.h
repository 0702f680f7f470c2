// The records of a stream that the model does not stop for. They are linear in time between
// measurements before and after the step that passes them.
#pragma once

#include "record/recorder.h"

typedef struct {
    const Stream *stream;
    Status (*sample)(void *context); // puts the present values in the stream's variables
    void *context;
    double **targets; // each of those values
    size_t count;
    struct Measurement {
        double time, *values;
    } before, after;
} Interpolation;

// The first three members are given, and the stream's variables are declared.
Status interpolation_start(Results *results, Interpolation *interpolation);
// Before a step from `time` to `end`.
Status interpolation_prepare(Interpolation *interpolation, double time, double end);
// Fills the variables for the record that is due, when the model has reached `time`.
Status interpolation_fill(Interpolation *interpolation, double time);
