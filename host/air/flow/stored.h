// The full field in a result file: written by a wind run, and read back in place of weather.
#pragma once

#include "air/flow/flow_state.h"
#include "air/flow/layer_results.h"

typedef struct {
    Axis *time;
    Variable *cells[4], *rungs[2];
    LayerResults layer;
} StoredResults;

// The bytes of host memory that the variables take.
double stored_bytes(const WindGrid *grid);
Status stored_declare(const Flow *flow, Results *results, Axis *x, Axis *y, StoredResults *made);
// Puts the flow's newest frame in the variables.
Status stored_sample(const Flow *flow, Device *device, const StoredResults *stored);

// Checks that the file has the flow's grid and covers the period, which gets its defaults.
Status stored_open(Arena *arena, const char *path, const Flow *flow, Period *period,
                   StoredFields *stored);
// Then, once the flow's solids are marked, that the file's have the same tops.
Status stored_check_solids(const char *path, const Flow *flow);
// The time of the last field at or before the start, and of the first after `time`.
double stored_first_time(const StoredFields *stored);
double stored_next_time(const StoredFields *stored, double time);
// Fills a frame with the field of its time.
Status stored_load(const StoredFields *stored, const WindGrid *grid, Device *device,
                   Snapshot *frame);
