// The windows of steps that records average. One starts after each record, and at average_from.
// Fields and surfaces share theirs; probes have their own.
#include "models/dsmc/state.h"

enum { BATCHES = 10 }; // in a window, for the standard errors of a run without an ensemble

static bool is_kept(const Dsmc *dsmc, DsmcTimeline timeline) {
    return timeline == DSMC_TIMELINE_FIELDS || dsmc->probes.averages.sites > 0;
}

static uint32_t next_record(const Dsmc *dsmc, DsmcTimeline timeline) {
    return (uint32_t)round(dsmc->streams[timeline].next / dsmc->time_step);
}

static DsmcAverages *gas_averages(Dsmc *dsmc, DsmcTimeline timeline) {
    return timeline == DSMC_TIMELINE_FIELDS ? &dsmc->fields.averages : &dsmc->probes.averages;
}

bool dsmc_admit_step(Dsmc *dsmc, DsmcTimeline timeline) {
    DsmcWindow *window = &dsmc->windows[timeline];
    if (!is_kept(dsmc, timeline) ||
        (window->start < dsmc->average_from && dsmc->average_from < next_record(dsmc, timeline)))
        return false;
    window->open_steps++;
    return true;
}

static Status start_window(Dsmc *dsmc, Run *run, DsmcTimeline timeline) {
    dsmc->windows[timeline] = (DsmcWindow){.start = dsmc->step};
    dsmc_averages_reset(gas_averages(dsmc, timeline), run->device);
    if (timeline != DSMC_TIMELINE_FIELDS)
        return OK;
    dsmc_averages_reset(&dsmc->tallies, run->device);
    TRY(dsmc_count_collisions(dsmc, run));
    dsmc->collisions_before = dsmc->collisions;
    return OK;
}

static Status close_batch_if_due(Dsmc *dsmc, Run *run, DsmcTimeline timeline) {
    DsmcWindow *window = &dsmc->windows[timeline];
    uint64_t length = next_record(dsmc, timeline) - window->start, closed = window->closed_steps;
    if (dsmc->settings.ensembles > 1 ||
        (closed + window->open_steps) * BATCHES / length == closed * BATCHES / length)
        return OK;
    TRY(dsmc_averages_close_batch(gas_averages(dsmc, timeline), run, *window));
    if (timeline == DSMC_TIMELINE_FIELDS)
        TRY(dsmc_averages_close_batch(&dsmc->tallies, run, *window));
    window->closed_steps += window->open_steps;
    window->open_steps = 0;
    return OK;
}

// With no steps to average, the gas is that of this instant.
static Status evaluate_gas(Dsmc *dsmc, Run *run, DsmcTimeline timeline, DsmcWindow window) {
    DsmcAverages *averages = gas_averages(dsmc, timeline);
    if (dsmc_window_steps(window) > 0)
        return dsmc_averages_evaluate(averages, run, window);
    dsmc_fly(dsmc, run->device, 0);
    if (timeline == DSMC_TIMELINE_FIELDS)
        dsmc_sample_unsorted(dsmc, run->device);
    dsmc_sort(dsmc, run->device);
    if (timeline == DSMC_TIMELINE_FIELDS)
        dsmc_visit_bins(dsmc, run->device, true, false);
    else
        dsmc_sample_probes(dsmc, run->device);
    TRY(dsmc_averages_evaluate(averages, run, (DsmcWindow){.open_steps = 1}));
    dsmc_averages_reset(averages, run->device);
    return OK;
}

static Status evaluate(Dsmc *dsmc, Run *run, DsmcTimeline timeline) {
    const DsmcWindow window = dsmc->windows[timeline];
    if (!is_kept(dsmc, timeline) || dsmc->evaluated_step[timeline] == dsmc->step + 1)
        return OK;
    dsmc->evaluated_step[timeline] = dsmc->step + 1;
    TRY(evaluate_gas(dsmc, run, timeline, window));
    if (timeline == DSMC_TIMELINE_FIELDS) {
        TRY(dsmc_averages_evaluate(&dsmc->tallies, run, window));
        TRY(dsmc_count_collisions(dsmc, run));
        dsmc_total_fields(dsmc, dsmc_window_steps(window),
                          dsmc->collisions - dsmc->collisions_before);
        run_report(run, "collisions", (double)dsmc->collisions);
    }
    return run_device_status(run);
}

Status dsmc_update_results(Dsmc *dsmc, Run *run) {
    TRY(evaluate(dsmc, run, DSMC_TIMELINE_FIELDS));
    return evaluate(dsmc, run, DSMC_TIMELINE_PROBES);
}

static Status fill_fields(void *state, Run *run) {
    Dsmc *dsmc = state;
    TRY(evaluate(dsmc, run, DSMC_TIMELINE_FIELDS));
    if (dsmc->step > 0)
        dsmc_judge_flow(dsmc);
    return start_window(dsmc, run, DSMC_TIMELINE_FIELDS);
}

static Status fill_probes(void *dsmc, Run *run) {
    TRY(evaluate(dsmc, run, DSMC_TIMELINE_PROBES));
    return start_window(dsmc, run, DSMC_TIMELINE_PROBES);
}

Status dsmc_add_streams(Dsmc *dsmc, Run *run) {
    const struct DsmcOutputSettings *output = &dsmc->settings.output;
    dsmc->streams[DSMC_TIMELINE_FIELDS] = (Stream){output->every, output->node, .key = "every"};
    dsmc->streams[DSMC_TIMELINE_PROBES] = probes_stream(
        &dsmc->settings.probes, output->node, output->every, is_kept(dsmc, DSMC_TIMELINE_PROBES));
    for (DsmcTimeline timeline = 0; timeline < DSMC_TIMELINE_COUNT; timeline++) {
        Stream *stream = &dsmc->streams[timeline];
        stream->with_start = true;
        stream->fill = timeline == DSMC_TIMELINE_FIELDS ? fill_fields : fill_probes;
        stream->context = dsmc;
        if (is_kept(dsmc, timeline))
            TRY(recorder_add(&run->recorder, stream));
    }
    return OK;
}

Status dsmc_accumulate(Dsmc *dsmc, Run *run) {
    for (DsmcTimeline timeline = 0; timeline < DSMC_TIMELINE_COUNT; timeline++) {
        if (!is_kept(dsmc, timeline) || dsmc->step == next_record(dsmc, timeline))
            continue;
        TRY(dsmc->step == dsmc->average_from ? start_window(dsmc, run, timeline)
                                             : close_batch_if_due(dsmc, run, timeline));
    }
    return OK;
}
