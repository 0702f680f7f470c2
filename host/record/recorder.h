// When records fall due, and their writing. A model declares its streams of records in `prepare`.
// The run loop then stops it at each time that one is due, and has it fill the variables.
#pragma once

#include "case/document.h"
#include "output/results.h"
#include "record/clock.h"

struct Run;

// A record at every multiple of an interval, and at the end. With a tick, it is at the nearest one.
typedef struct Stream {
    double every;     // NaN for the end alone
    const Node *node; // the group and the key that gave the interval, for messages
    const char *key;
    bool with_start; // one at time 0 too, if there is an interval
    Status (*fill)(void *context, struct Run *run);
    void *context;
    Results *results; // NULL for the run's own
    Axis *axis;       // that the record is then appended to; optional, and may be set in `start`
    // The variables that do not grow are then written again: with the first record, the last, and a
    // few between them.
    bool rewrites_fixed;
    // The model does not stop for it. `fill` is then called after the step that passes a record's
    // time, and works out the values at that time, `due`.
    bool interpolated;

    double due;
    double next; // kept by the recorder; infinite after the end
    double last_rewritten;
    struct Stream *following;
} Stream;

// Starts as {0}.
typedef struct {
    Clock clock;
    Stream *streams;
} Recorder;

// The stream must last as long as the run. Those that are due together are written in the order in
// which they were added. Refuses an interval that gives too many records.
Status recorder_add(Recorder *recorder, Stream *stream);

// The time of the next record of any stream, or else the end.
double recorder_next(const Recorder *recorder);
// Whether the stream has a record at `time`, if the run stops there.
bool recorder_is_due(const Recorder *recorder, const Stream *stream, double time);

// ---- For the run loop ----

// Where the next step must stop, on the way to `goal`. Not after the present time if that is as
// near as the model can get.
double recorder_stop(const Recorder *recorder, double goal);
// After a step that was to stop at `until`.
Status recorder_advance(Recorder *recorder, double reached, double until);
// Takes up a run whose records up to `time` are written. Its end may have changed since.
void recorder_resume(Recorder *recorder, double time, uint64_t steps);
Status recorder_write_due(Recorder *recorder, Results *results, struct Run *run);
