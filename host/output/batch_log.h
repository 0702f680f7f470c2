// Copies of the latest records, to write a second time. Reading them back would cost NetCDF a visit
// to every variable for each one that it reads.
#pragma once

#include "output/results_netcdf.h"

// Starts as {0}.
typedef struct {
    Arena arena;
    Batch *batches;
    size_t count, bytes;
    bool is_broken; // it lacks some, and so holds none
} BatchLog;

// Breaks the log if the batch is too large to keep.
void batch_log_add(BatchLog *log, const Results *results, Batch batch);
void batch_log_break(BatchLog *log);
// Returns NetCDF's code.
int batch_log_replay(const BatchLog *log, const Results *results, int file);
