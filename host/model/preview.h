// What `check` says of a run that has not started.
#pragma once

#include "record/recorder.h"

typedef struct {
    const char *axes[3]; // the names of as many as it has
    double min[3], max[3];
    const char *units;
    const char *crs; // NULL if it has none
    double steps;    // roughly; 0 leaves that to the clock's tick or to a figure of the run
    double values;   // in the result file, roughly
} RunPreview;

// For a stream with this interval, which may be NaN.
double preview_records(const Timing *timing, double every, bool with_start);
static inline double preview_stream_records(const Timing *timing, const Stream *stream) {
    return stream->fill ? preview_records(timing, stream->every, stream->with_start) : 0;
}

// `particle_bytes` is 0 without a file of particles.
void preview_print(const RunPreview *preview, double particle_bytes, FILE *stream);
