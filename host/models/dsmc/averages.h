// Averages over time and the ensemble, with standard errors from the spread between blocks. The
// blocks are the members of the ensemble or, if there is only one, consecutive batches of steps.
#pragma once

#include "dsmc/kernels.h"
#include "model/model.h"

enum {
    DSMC_MAX_SUMS = DSMC_MAX_SPECIES * DSMC_MOMENT_COUNT,
    DSMC_MAX_QUANTITIES = 7 + 2 * DSMC_MAX_SPECIES
};

// A quantity is value * unit. Its variance goes as 1 / weight, and without weight it is unknown.
typedef struct {
    double value, weight, unit;
} DsmcEstimate;

// Makes a site's quantities from its sums over `samples` steps and members.
typedef void (*DsmcEstimator)(const void *context, size_t site, const double *sums, double samples,
                              DsmcEstimate *quantities);
// Takes a site's finished quantities, in their units, and their errors, in the order of the sites.
// NaN is unknown.
typedef void (*DsmcReceiver)(void *context, size_t site, const double *sums, const double *values,
                             const double *errors);

// A running weighted mean and sum of squared deviations.
typedef struct {
    float blocks, weight, mean, squares;
} DsmcVariance;

// The steps of the average in progress: those of the batches that are closed, and of the open one.
typedef struct {
    uint32_t start, closed_steps, open_steps;
} DsmcWindow;

static inline double dsmc_window_steps(DsmcWindow window) {
    return (double)window.closed_steps + window.open_steps;
}

// Each rank sums over its own members. Rank 0 takes in every member in turn, as a single process
// does, and alone has the results.
typedef struct {
    size_t sites, members, sum_count, quantity_count;
    Share own; // of the members
    DsmcEstimator estimate;
    DsmcReceiver receive;
    void *context;
    int64_t *open; // on the device: [sum][own member][site], of the batch in progress
    // Of the blocks so far: the closed batches, or during an evaluation the earlier members.
    double *closed;        // [site][sum]
    DsmcVariance *spreads; // [site][quantity]
    int64_t *staging;
} DsmcAverages;

double dsmc_averages_bytes(const DsmcAverages *averages);
// Set the members up to `context` first.
Status dsmc_averages_allocate(DsmcAverages *averages, Run *run);
void dsmc_averages_reset(DsmcAverages *averages, Device *device);
void dsmc_averages_checkpoint(DsmcAverages *averages, const char *name, Checkpoint *checkpoint);
// Ends the batch in progress. This and the next are collective.
Status dsmc_averages_close_batch(DsmcAverages *averages, Run *run, DsmcWindow window);
// Hands every site to the receiver. It changes no sum.
Status dsmc_averages_evaluate(DsmcAverages *averages, Run *run, DsmcWindow window);

// A result and its standard error.
typedef struct {
    Variable *value, *error;
} DsmcMeanAndError;

Status dsmc_declare_mean_and_error(Results *results, VariableInfo info, DsmcMeanAndError *measured);
// Sets item `index` of each of `count` results that has been declared.
void dsmc_put_results(const DsmcMeanAndError *results, size_t count, size_t index,
                      const double *values, const double *errors);
