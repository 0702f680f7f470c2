// The time of a run. The run loop advances it, and a model only reads it.
#pragma once

#include <stdbool.h>
#include <stdint.h>

// A goal within this share of a record's time or of the present is taken as that time, to spare a
// sliver of a step.
#define CLOCK_NEARNESS 1e-9

// What a model says of its time. It is in seconds, or in the model's own unit.
typedef struct {
    double end;
    double tick; // the length of every step, if they are all alike; else 0. `end` is a multiple.
    // The model works out its state at any time from its inputs, and has none before its first
    // step. That step may end at time 0.
    bool diagnostic;
} Timing;

typedef struct {
    Timing timing;
    double time;
    uint64_t steps; // with a tick, the ticks so far
} Clock;

static inline bool clock_has_state(const Clock *clock) {
    return !clock->timing.diagnostic || clock->steps > 0;
}

static inline bool clock_has_ended(const Clock *clock) {
    return clock_has_state(clock) && clock->time >= clock->timing.end;
}
