#include "water/moving_mean.h"

#include <math.h>

enum { INTERVALS = 8, KNOTS = INTERVALS + 2 }; // in a window, and in the ring that covers it
static const double shortest_window = 1e-6;    // so that the knots of any run can be counted

Status moving_mean_open(Arena *arena, size_t count, double window, MovingMean *mean) {
    *mean = (MovingMean){count, .window = window < shortest_window ? 0 : window};
    TRY_ALLOCATE(arena, mean->means, count);
    if (mean->window == 0)
        return OK;
    TRY_ALLOCATE(arena, mean->integrals, count);
    TRY_ALLOCATE(arena, mean->earlier_integrals, count * KNOTS);
    return OK;
}

// A time, in intervals since the origin.
static double position(const MovingMean *mean, double time) {
    return (time - mean->origin) / mean->window * INTERVALS;
}

static double *knot(const MovingMean *mean, int64_t index) {
    return mean->earlier_integrals + (size_t)((index + KNOTS) % KNOTS) * mean->count;
}

void moving_mean_start(MovingMean *mean, double time, const double *values) {
    mean->origin = mean->time = time;
    for (size_t k = 0; k < mean->count; k++)
        mean->means[k] = values[k];
    for (size_t k = 0; mean->window > 0 && k < mean->count; k++) {
        mean->integrals[k] = 0;
        for (int index = -INTERVALS; index <= 0; index++)
            knot(mean, index)[k] = index * values[k];
    }
}

static void integrate(MovingMean *mean, double from, double to, const double *values) {
    for (int64_t index = (int64_t)fmax(floor(from) + 1, floor(to) - INTERVALS); (double)index <= to;
         index++) {
        double *integrals = knot(mean, index);
        for (size_t k = 0; k < mean->count; k++)
            integrals[k] = mean->integrals[k] + ((double)index - from) * values[k];
    }
    for (size_t k = 0; k < mean->count; k++)
        mean->integrals[k] += (to - from) * values[k];
}

void moving_mean_advance(MovingMean *mean, double time, const double *values) {
    double last = mean->time;
    mean->time = time;
    if (mean->window > 0)
        integrate(mean, position(mean, last), position(mean, time), values);
    if (time - last >= mean->window) {
        for (size_t k = 0; k < mean->count; k++)
            mean->means[k] = values[k];
        return;
    }
    double whole = floor(position(mean, time)), share = position(mean, time) - whole;
    const double *before = knot(mean, (int64_t)whole - INTERVALS),
                 *after = knot(mean, (int64_t)whole - INTERVALS + 1);
    for (size_t k = 0; k < mean->count; k++)
        mean->means[k] =
            (mean->integrals[k] - (before[k] + share * (after[k] - before[k]))) / INTERVALS;
}

void moving_mean_checkpoint(MovingMean *mean, const char *name, Checkpoint *checkpoint) {
    CHECKPOINT_NUMBER(checkpoint, checkpoint_name("%s/origin", name).text, mean->origin);
    CHECKPOINT_NUMBER(checkpoint, checkpoint_name("%s/time", name).text, mean->time);
    CHECKPOINT_NUMBERS(checkpoint, checkpoint_name("%s/means", name).text, mean->means,
                       mean->count);
    if (mean->window == 0)
        return;
    CHECKPOINT_NUMBERS(checkpoint, checkpoint_name("%s/integrals", name).text, mean->integrals,
                       mean->count);
    CHECKPOINT_NUMBERS(checkpoint, checkpoint_name("%s/earlier_integrals", name).text,
                       mean->earlier_integrals, mean->count * KNOTS);
}
