#include "models/dsmc/steps.h"

#include "models/dsmc/resolution.h"

#define SHARE_OF_COLLISION_TIME 0.2
#define SHARE_OF_CROSSING_TIME 0.4
#define STEPS_A_PERIOD 100
#define SHARE_DEPARTED 0.08
#define LONGEST_UNORDERED 8 // steps

static double default_step(const DsmcSettings *settings, const DsmcConditions *conditions) {
    double step = fmin(SHARE_OF_COLLISION_TIME * dsmc_shortest_flight(conditions).time,
                       SHARE_OF_CROSSING_TIME * dsmc_narrowest_cell(conditions) /
                           dsmc_fastest_speed(conditions));
    step = fmin(step, dsmc_extremes(conditions).period / STEPS_A_PERIOD);
    double interval = fmin(settings->output.every, settings->time.duration);
    return interval / fmax(ceil(interval / step), 1); // so that records fall on steps
}

// Reordering frees the slots of departed molecules, so a domain that they soon leave needs it
// sooner. It depends on the case alone, since it changes the course of every member.
static uint32_t steps_between_reordering(const DsmcConditions *conditions, double time_step) {
    double leaving = 0; // roughly, the share of the molecules in a step
    for (int side = 0; side < DSMC_SIDE_COUNT; side++)
        if (side_is_open(conditions->sides[side]))
            leaving += 0.5 * dsmc_fastest_speed(conditions) * time_step /
                       conditions->grid->extent[side / 2];
    return (uint32_t)fmax(fmin(SHARE_DEPARTED / leaving, LONGEST_UNORDERED), 1);
}

Status dsmc_steps_choose(const DsmcSettings *settings, const DsmcConditions *conditions,
                         DsmcSteps *steps) {
    const struct DsmcTimeSettings *time = &settings->time;
    steps->seconds = isnan(time->step) ? default_step(settings, conditions) : time->step;
    double count = round(time->duration / steps->seconds);
    if (count < 1)
        return BAD_CASE(time->node, "step", "the step is longer than the duration");
    if (count > 4e9)
        return BAD_CASE(time->node, "duration", "this takes %.3g steps of %.3g s; the most is 4e9",
                        count, steps->seconds);
    for (int a = 0; a < conditions->grid->dimensions; a++) {
        double crossings =
            steps->seconds * dsmc_fastest_speed(conditions) / conditions->grid->extent[a];
        if (crossings > 100)
            return BAD_CASE(time->node, "step",
                            "in a step of %.3g s a molecule would cross the domain %.3g times "
                            "along %s; the most is 100",
                            steps->seconds, crossings, dsmc_axis_names[a]);
    }
    double first = isnan(time->average_from) ? 0 : round(time->average_from / steps->seconds);
    if (first >= count)
        return BAD_CASE(time->node, "average_from",
                        "average_from must be at least a step before the end, %g s",
                        time->duration);
    steps->count = (uint32_t)count;
    steps->reorder_every = steps_between_reordering(conditions, steps->seconds);
    steps->average_from = (uint32_t)first;
    return OK;
}
