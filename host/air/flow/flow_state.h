// What a flow keeps to itself, and what the wind model may ask of it beyond flow.h.
#pragma once

#include "air/flow/flow.h"
#include "air/flow/grid.h"
#include "air/flow/solver.h"
#include "air/weather/first_guess.h"

// The wind at one time, on the device.
typedef struct {
    double time;
    BoundaryLayer layer;
    Float4 *rungs, *cells;
} Snapshot;

// The fields of an earlier run.
typedef struct {
    const char *path;
    Series times;  // since the start of this run; it has no values
    double offset; // of the file's clock from this run's
} StoredFields;

typedef struct FlowState {
    const FlowSettings *settings;
    Weather weather;     // unless the fields are stored
    StoredFields stored; // if they are
    Moment moment;
    FirstGuess guess;
    Solver solver;
    bool has_cells, shelters;
    int frame_count;
    Snapshot frames[2], *before, *after;
    int64_t frames_made;
    double next_frame; // the time at which `after` must make way
    double rain;       // from a table, up to `until`; else NaN
    // On the device.
    WindGrid grid;
    Pair *maps, *profiles;
    float *roughness;
    Float3 *station_points;
    Float4 *station_winds;
} FlowState;

typedef struct {
    bool snapshots;   // flow_snapshot will be used, not flow_advance, so one frame is enough
    bool needs_cells; // even over flat ground under one wind
} FlowUse;

Status flow_prepare_for(Flow *flow, const FlowSettings *settings, const PeriodSettings *given,
                        FlowUse use, Run *run);
// Makes the field of exactly this time the current one.
Status flow_snapshot(Flow *flow, Run *run, double time);

// frame.c: fills a frame from the weather at a time.
Status frame_make(FlowState *state, Run *run, double time, Snapshot *frame);
// Gives each rung two values, and their rise to the next.
void frame_set_rungs(Device *device, const Pair *values, Snapshot *frame);
// match.c: calls `adjust` with changed observations until the frame has the measured winds.
Status frame_match_stations(FlowState *state, Run *run, Snapshot *frame,
                            Status (*adjust)(FlowState *, Run *, Snapshot *));
