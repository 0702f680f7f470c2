#include "models/dsmc/records.h"

#include "models/dsmc/openings.h"

enum { BATCHES = 10 }; // in a window, for the standard errors of a run without an ensemble

static bool is_kept(const DsmcRecords *records, DsmcTimeline timeline) {
    return timeline == DSMC_TIMELINE_FIELDS || records->probes.places.count > 0;
}

static uint32_t next_record(const DsmcRecords *records, DsmcTimeline timeline) {
    return (uint32_t)round(records->streams[timeline].next / records->steps.seconds);
}

static DsmcAverages *gas_averages(DsmcRecords *records, DsmcTimeline timeline) {
    return timeline == DSMC_TIMELINE_FIELDS ? &records->fields.gas.averages
                                            : &records->probes.gas.averages;
}

bool dsmc_records_admit_step(DsmcRecords *records, DsmcTimeline timeline) {
    DsmcWindow *window = &records->windows[timeline];
    if (!is_kept(records, timeline) ||
        (window->start < records->steps.average_from &&
         records->steps.average_from < next_record(records, timeline)))
        return false;
    window->open_steps++;
    return true;
}

static Status start_window(DsmcRecords *records, Run *run, DsmcTimeline timeline) {
    records->windows[timeline] = (DsmcWindow){.start = (uint32_t)run->clock->steps};
    dsmc_averages_reset(gas_averages(records, timeline), run->device);
    if (timeline != DSMC_TIMELINE_FIELDS)
        return OK;
    dsmc_averages_reset(&records->surfaces.tallies, run->device);
    dsmc_averages_reset(&records->flows.averages, run->device);
    records->flows.is_incomplete = false;
    TRY(dsmc_count_collisions(records->collisions, run));
    records->collisions_before = records->collisions->count;
    return OK;
}

static Status close_batch_if_due(DsmcRecords *records, Run *run, DsmcTimeline timeline) {
    DsmcWindow *window = &records->windows[timeline];
    uint64_t length = next_record(records, timeline) - window->start, closed = window->closed_steps;
    if (gas_averages(records, timeline)->members > 1 ||
        (closed + window->open_steps) * BATCHES / length == closed * BATCHES / length)
        return OK;
    TRY(dsmc_averages_close_batch(gas_averages(records, timeline), run, *window));
    if (timeline == DSMC_TIMELINE_FIELDS) {
        TRY(dsmc_averages_close_batch(&records->surfaces.tallies, run, *window));
        TRY(dsmc_averages_close_batch(&records->flows.averages, run, *window));
    }
    window->closed_steps += window->open_steps;
    window->open_steps = 0;
    return OK;
}

// With no steps to average, the gas is that of this instant.
static Status evaluate_gas(DsmcRecords *records, Run *run, DsmcTimeline timeline,
                           DsmcWindow window) {
    DsmcAverages *averages = gas_averages(records, timeline);
    if (dsmc_window_steps(window) > 0)
        return dsmc_averages_evaluate(averages, run, window);
    dsmc_fly(records->population, run->device, 0);
    if (timeline == DSMC_TIMELINE_FIELDS)
        dsmc_sample_unsorted(records->population, run->device, averages->open);
    dsmc_sort(records->population, run->device);
    if (timeline == DSMC_TIMELINE_FIELDS)
        dsmc_visit_bins(records->collisions, records->population, run->device, averages->open,
                        false);
    else
        dsmc_probes_sample(&records->probes, records->population, run->device);
    TRY(dsmc_averages_evaluate(averages, run, (DsmcWindow){.open_steps = 1}));
    dsmc_averages_reset(averages, run->device);
    return OK;
}

static Status evaluate(DsmcRecords *records, Run *run, DsmcTimeline timeline) {
    const DsmcWindow window = records->windows[timeline];
    if (!is_kept(records, timeline) || records->evaluated_step[timeline] == run->clock->steps + 1)
        return OK;
    records->evaluated_step[timeline] = run->clock->steps + 1;
    TRY(evaluate_gas(records, run, timeline, window));
    if (timeline == DSMC_TIMELINE_FIELDS) {
        TRY(dsmc_averages_evaluate(&records->surfaces.tallies, run, window));
        TRY(dsmc_averages_evaluate(&records->flows.averages, run, window));
        dsmc_heat_transfer_evaluate(&records->heat_transfer, &records->fields.gas,
                                    window.start * records->steps.seconds, run->clock->time);
        TRY(dsmc_count_collisions(records->collisions, run));
        dsmc_fields_total(&records->fields, dsmc_window_steps(window), records->steps.seconds,
                          records->collisions->count - records->collisions_before);
        run_report(run, "collisions", (double)records->collisions->count);
    }
    return run_device_status(run);
}

Status dsmc_records_evaluate(DsmcRecords *records, Run *run) {
    TRY(evaluate(records, run, DSMC_TIMELINE_FIELDS));
    return evaluate(records, run, DSMC_TIMELINE_PROBES);
}

static Status fill_fields(void *state, Run *run) {
    DsmcRecords *records = state;
    const DsmcGasAverages *gas = &records->fields.gas;
    const uint32_t start = records->windows[DSMC_TIMELINE_FIELDS].start;
    const double from = start * records->steps.seconds, to = run->clock->time;
    TRY(evaluate(records, run, DSMC_TIMELINE_FIELDS));
    if (run->clock->steps > 0 && gas->cell_over_path)
        dsmc_judge_flow(records->resolution, to,
                        (DsmcJudgedFields){gas->results[DSMC_FIELD_DENSITY].value->values,
                                           gas->results[DSMC_FIELD_TEMPERATURE].value->values,
                                           gas->cell_over_path->values});
    if (run->clock->steps > 0 && start >= records->steps.average_from)
        dsmc_heat_transfer_fit(&records->heat_transfer, from, to);
    if (run->clock->steps == records->steps.count)
        dsmc_judge_openings(gas, from, to);
    return start_window(records, run, DSMC_TIMELINE_FIELDS);
}

static Status fill_probes(void *records, Run *run) {
    TRY(evaluate(records, run, DSMC_TIMELINE_PROBES));
    return start_window(records, run, DSMC_TIMELINE_PROBES);
}

Status dsmc_records_add_streams(DsmcRecords *records, const DsmcSettings *settings, Run *run) {
    const struct DsmcOutputSettings *output = &settings->output;
    records->streams[DSMC_TIMELINE_FIELDS] = (Stream){output->every, output->node, .key = "every"};
    records->streams[DSMC_TIMELINE_PROBES] = probes_stream(
        &settings->probes, output->node, output->every, is_kept(records, DSMC_TIMELINE_PROBES));
    for (DsmcTimeline timeline = 0; timeline < DSMC_TIMELINE_COUNT; timeline++) {
        Stream *stream = &records->streams[timeline];
        stream->with_start = true;
        stream->fill = timeline == DSMC_TIMELINE_FIELDS ? fill_fields : fill_probes;
        stream->context = records;
        if (is_kept(records, timeline))
            TRY(recorder_add(&run->recorder, stream));
    }
    return OK;
}

Status dsmc_records_start(DsmcRecords *records, const DsmcSettings *settings, Run *run) {
    DsmcFields *fields = &records->fields;
    run->results->dense = true;
    TRY(dsmc_fields_declare(fields, run->results));
    TRY(dsmc_surfaces_declare(&records->surfaces, settings, run->results, fields->time,
                              fields->axes));
    TRY(dsmc_flows_declare(&records->flows, settings, run->results, fields->time));
    TRY(dsmc_heat_transfer_declare(&records->heat_transfer, &records->surfaces, run->results));
    TRY(dsmc_probes_start(&records->probes, run));
    records->streams[DSMC_TIMELINE_FIELDS].axis = fields->time;
    records->streams[DSMC_TIMELINE_PROBES].axis = records->probes.time;
    TRY(dsmc_averages_allocate(&fields->gas.averages, run));
    TRY(dsmc_averages_allocate(&records->flows.averages, run));
    return dsmc_averages_allocate(&records->surfaces.tallies, run);
}

Status dsmc_records_accumulate(DsmcRecords *records, Run *run) {
    for (DsmcTimeline timeline = 0; timeline < DSMC_TIMELINE_COUNT; timeline++) {
        if (!is_kept(records, timeline) || run->clock->steps == next_record(records, timeline))
            continue;
        TRY(run->clock->steps == records->steps.average_from
                ? start_window(records, run, timeline)
                : close_batch_if_due(records, run, timeline));
    }
    return OK;
}

void dsmc_records_checkpoint(DsmcRecords *records, Checkpoint *checkpoint) {
    static const StoredMember window_members[] = {
        {STORED("start", DsmcWindow, start)},
        {STORED("closed_steps", DsmcWindow, closed_steps)},
        {STORED("open_steps", DsmcWindow, open_steps)}};
    CHECKPOINT_NUMBER(checkpoint, "state/collisions_before", records->collisions_before);
    checkpoint_host(checkpoint, "state/windows", STRUCT_LAYOUT(DsmcWindow, window_members),
                    records->windows, DSMC_TIMELINE_COUNT);
    dsmc_averages_checkpoint(&records->fields.gas.averages, "fields", checkpoint);
    dsmc_averages_checkpoint(&records->surfaces.tallies, "surfaces", checkpoint);
    dsmc_flows_checkpoint(&records->flows, checkpoint);
    dsmc_heat_transfer_checkpoint(&records->heat_transfer, checkpoint);
    if (is_kept(records, DSMC_TIMELINE_PROBES))
        dsmc_averages_checkpoint(&records->probes.gas.averages, "probes", checkpoint);
}
