// Averages over time and the ensemble, with standard errors from the spread between blocks. The
// blocks are the members of the ensemble or, if there is only one, consecutive batches of steps.
#pragma once

#include "dsmc/kernels.h"
#include "model/model.h"

enum { MAX_SUMS = MAX_SPECIES * MOMENT_COUNT, MAX_QUANTITIES = 7 + 2 * MAX_SPECIES };

// A quantity is value * unit. Its variance goes as 1 / weight, and without weight it is unknown.
typedef struct {
    double value, weight, unit;
} Estimate;

// Makes a site's quantities from its sums over `samples` steps and members.
typedef void (*Estimator)(const void *context, size_t site, const double *sums, double samples,
                          Estimate *quantities);
// Takes a site's finished quantities, in their units, and their errors. NaN is unknown.
typedef void (*Receiver)(void *context, size_t site, const double *values, const double *errors);

// A running weighted mean and sum of squared deviations.
typedef struct {
    float blocks, weight, mean, squares;
} Spread;

// The steps of the average in progress: those of the batches that are closed, and of the open one.
typedef struct {
    uint32_t start, closed_steps, open_steps;
} Window;

static inline double window_steps(Window window) {
    return (double)window.closed_steps + window.open_steps;
}

// Each rank sums over its own members. Rank 0 takes in every member in turn, as a single process
// does, and alone has the results.
typedef struct {
    size_t sites, members, sum_count, quantity_count;
    Share own; // of the members
    Estimator estimate;
    Receiver receive;
    void *context;
    int64_t *open; // on the device: [sum][own member][site], of the batch in progress
    // Of the blocks so far: the closed batches, or during an evaluation the earlier members.
    double *closed;  // [site][sum]
    Spread *spreads; // [site][quantity]
    int64_t *staging;
    double totals[MAX_SUMS]; // over all sites and members, at the last averages_evaluate
} Averages;

double averages_bytes(const Averages *averages);
// Set the members up to `context` first.
Status averages_allocate(Averages *averages, Run *run);
void averages_reset(Averages *averages, Device *device);
void averages_checkpoint(Averages *averages, const char *name, Checkpoint *checkpoint);
// Ends the batch in progress. This and the next are collective.
Status averages_close_batch(Averages *averages, Run *run, Window window);
// Hands every site to the receiver. It changes no sum.
Status averages_evaluate(Averages *averages, Run *run, Window window);

// A result and its standard error.
typedef struct {
    Variable *value, *error;
} Measured;

Status measured_declare(Results *results, VariableInfo info, Measured *measured);
