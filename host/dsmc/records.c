// The windows of steps that records average. One starts after each record, and at average_from.
#include "dsmc/state.h"

enum { BATCHES = 10 }; // in a window, for the standard errors of a run without an ensemble

static uint32_t next_record(const Dsmc *dsmc) {
    return dsmc_next_due(dsmc, dsmc->settings.output.every, dsmc->clock.window_start);
}

bool dsmc_admit_step(Dsmc *dsmc) {
    if (dsmc->clock.window_start < dsmc->average_from && dsmc->average_from < next_record(dsmc))
        return false;
    dsmc->clock.open_steps++;
    return true;
}

static void start_window(Dsmc *dsmc, Device *device) {
    DsmcClock *clock = &dsmc->clock;
    averages_reset(&dsmc->fields, device);
    averages_reset(&dsmc->tallies, device);
    clock->window_start = clock->step;
    clock->closed_steps = clock->open_steps = 0;
    clock->collisions = dsmc_count_collisions(dsmc, device);
}

static void close_batch_if_due(Dsmc *dsmc, Device *device) {
    DsmcClock *clock = &dsmc->clock;
    uint64_t length = next_record(dsmc) - clock->window_start, closed = clock->closed_steps;
    if (dsmc->world.grid.members > 1 ||
        (closed + clock->open_steps) * BATCHES / length == closed * BATCHES / length)
        return;
    averages_close_batch(&dsmc->fields, device, clock->open_steps);
    averages_close_batch(&dsmc->tallies, device, clock->open_steps);
    clock->closed_steps += clock->open_steps;
    clock->open_steps = 0;
}

// With no steps to average, the fields are those of this instant. A flight of no time finds the
// bins.
static void evaluate_instant(Dsmc *dsmc, Device *device) {
    dsmc_fly(dsmc, device, 0);
    dsmc_sort(dsmc, device);
    dsmc_visit_bins(dsmc, device, true, false);
    dsmc_evaluate_fields(dsmc, device, 0, 1);
    averages_reset(&dsmc->fields, device);
    dsmc->collision_rate->values[0] = NAN;
}

Status dsmc_update_results(Dsmc *dsmc, Run *run) {
    const DsmcClock *clock = &dsmc->clock;
    if (dsmc->evaluated_step == clock->step + 1)
        return OK;
    dsmc->evaluated_step = clock->step + 1;
    int64_t collisions = dsmc_count_collisions(dsmc, run->device);
    double steps = clock->closed_steps + clock->open_steps;
    if (steps == 0) {
        evaluate_instant(dsmc, run->device);
    } else {
        dsmc_evaluate_fields(dsmc, run->device, clock->closed_steps, clock->open_steps);
        double particles = dsmc->particle_count->values[0] * dsmc->world.grid.members;
        dsmc->collision_rate->values[0] =
            2 * (double)(collisions - clock->collisions) / (particles * steps * dsmc->time_step);
    }
    averages_evaluate(&dsmc->tallies, run->device, clock->closed_steps, clock->open_steps);
    run_report(run, "collisions", (double)collisions);
    return run_device_status(run);
}

Status dsmc_write_record(Dsmc *dsmc, Run *run) {
    uint32_t step = dsmc->clock.step;
    bool due = step == 0 ? !isnan(dsmc->settings.output.every) : step == next_record(dsmc);
    if (due) {
        TRY(dsmc_update_results(dsmc, run));
        TRY(results_append(run->results, dsmc->time_axis, dsmc_time(dsmc)));
        if (step > 0)
            dsmc_judge_flow(dsmc);
    }
    if (due || step == dsmc->average_from)
        start_window(dsmc, run->device);
    else
        close_batch_if_due(dsmc, run->device);
    return OK;
}
