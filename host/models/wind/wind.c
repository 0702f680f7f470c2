// The model `wind`: a step makes the field of the next time that is to be written.
#include "models/wind/wind.h"

#include "air/flow/stored.h"
#include "base/text.h"
#include "model/schedule.h"
#include "models/wind/maps.h"

typedef struct {
    const Node *node;
    double every;
    LIST_OF(double) heights;
    bool full_field;
} OutputSettings;

typedef struct {
    const Node *node;
    CommonSettings common;
    FlowSettings flow;
    PeriodSettings time;
    AirProbeSettings probes;
    OutputSettings output;
} WindSettings;

static const Setting output_settings[] = {
    {NUMBER(OutputSettings, every, "s"), AT_LEAST(1),
     .help = "Time between fields; by default there is one, at the end"},
    {LIST(OutputSettings, heights, .type = SETTING_NUMBER, .unit = "m", BETWEEN(0, 6e4)),
     .fallback = "[10]", .help = "Heights of the maps above the ground, from the lowest up"},
    {FLAG(OutputSettings, full_field), .fallback = "false",
     .help = "Also writes every cell, from the start on, for weather.field of a later run"},
    {0}};

static const Setting wind_settings[] = {
    {INCLUDE(WindSettings, common, common_settings)},
    {INCLUDE(WindSettings, flow, flow_settings)},
    {GROUP(WindSettings, time, period_settings), .help = "The period"},
    {GROUP(WindSettings, probes, air_probe_settings), .help = "Places where the wind is recorded"},
    {GROUP(WindSettings, output, output_settings), .help = "What is written"},
    {0}};

static const char example[] = "model: wind\n"
                              "title: Wind over a ridge\n"
                              "terrain: {profile: [[-2000, 0], [-500, 0], [-250, 45], [0, 120], "
                              "[250, 45], [500, 0], [2000, 0]]}\n"
                              "grid: {min: [-2000, -500], max: [2000, 500], spacing: 25, "
                              "vertical_spacing: 4, top: 1500}\n"
                              "weather:\n"
                              "  wind: {speed: 8, direction: 250, height: 10}\n"
                              "  roughness: 0.03\n"
                              "  stability: D\n"
                              "probes:\n"
                              "  points: {crest: [0, 0, 10], lee: [400, 0, 10]}\n"
                              "output: {heights: [10, 50, 100, 200]}\n";

typedef struct {
    WindSettings settings;
    Flow flow;
    AirProbes probes;
    Schedule map_times, probe_times, field_times;
    WindMaps maps;
    StoredResults stored;
    bool has_field;
} Wind;

static Status check_heights(const OutputSettings *output, const WindGrid *grid) {
    const double *heights = output->heights.items;
    if (output->heights.count == 0)
        return BAD_CASE(output->node, "heights", "heights needs at least one height");
    for (size_t k = 0; k < output->heights.count; k++) {
        if (k > 0 && heights[k] <= heights[k - 1])
            return BAD_CASE(output->node, "heights", "heights must increase, but %g follows %g",
                            heights[k], heights[k - 1]);
        if (heights[k] > grid->top && node_member(output->node, "heights"))
            return BAD_CASE(output->node, "heights",
                            "the height %g m is above the top of the grid, %g m", heights[k],
                            grid->top);
    }
    return OK;
}

static Status prepare(void *state, Run *run) {
    Wind *wind = state;
    const WindSettings *settings = &wind->settings;
    const OutputSettings *output = &settings->output;
    Flow *flow = &wind->flow;
    if (output->full_field && settings->flow.weather.field)
        return BAD_CASE(output->node, "full_field", "weather.field holds the full field already");
    TRY(flow_prepare_for(flow, &settings->flow, &settings->time,
                         (FlowUse){true, output->full_field}, run));
    if (output->node)
        TRY(check_heights(output, &flow->grid));
    if (output->full_field && isnan(output->every) && flow->duration > HOUR &&
        !weather_is_steady(&flow->state->weather))
        warning("the weather changes, but the full field is written only at the start and the end; "
                "set output.every for a later run to follow it");
    TRY(air_probes_read(run->arena, &settings->probes, flow, 10, &wind->probes));
    double bytes = flow->bytes + wind_maps_bytes(&flow->grid, output->heights.count) +
                   (output->full_field ? stored_bytes(&flow->grid) : 0);
    if (!run_fits(run, bytes))
        return BAD_CASE(settings->node, "grid",
                        "this grid and its results need %s, and %s is free; raise grid.spacing",
                        text_bytes(bytes).text,
                        text_bytes((double)device_info(run->device)->free_bytes).text);
    char size[48];
    snprintf(size, sizeof size, "%d x %d x %d", flow->grid.nx, flow->grid.ny, flow->grid.nz);
    run_report(run, "cells", (double)grid_cells(&flow->grid));
    run_report_text(run, "grid", size);
    return OK;
}

static Schedule schedule_of(double every, double duration, bool with_start, bool wanted) {
    Schedule schedule = {every, duration, wanted ? 0 : INFINITY};
    if (wanted && !with_start && duration > 0)
        schedule_pass(&schedule, 0);
    return schedule;
}

static Status start(void *state, Run *run) {
    Wind *wind = state;
    run->results->dense = true;
    const OutputSettings *output = &wind->settings.output;
    double duration = wind->flow.duration, probes_every = wind->settings.probes.every;
    wind->map_times = schedule_of(output->every, duration, false, true);
    wind->probe_times = schedule_of(isnan(probes_every) ? output->every : probes_every, duration,
                                    false, wind->probes.count > 0);
    wind->field_times = schedule_of(output->every, duration, true, output->full_field);
    TRY(flow_start(&wind->flow, run));
    TRY(wind_maps_start(&wind->maps, &wind->flow, &wind->probes, output->heights.items,
                        output->heights.count, run));
    return output->full_field ? stored_declare(&wind->flow, run->results, wind->maps.x,
                                               wind->maps.y, &wind->stored)
                              : OK;
}

static void report_solves(const Solver *solver, Run *run) {
    run_report(run, "iterations", (double)solver->iterations);
    run_report(run, "most_iterations", (double)solver->most_iterations);
    run_report(run, "residual", solver->worst_residual);
}

static Status step(void *state, Run *run) {
    Wind *wind = state;
    const Solver *solver = &wind->flow.state->solver;
    double time = fmin(fmin(wind->map_times.next, wind->probe_times.next), wind->field_times.next);
    TRY(flow_snapshot(&wind->flow, run, time));
    wind->has_field = true;
    run->finished = time >= wind->flow.duration;
    run->progress = (spindrift_progress){
        run->finished ? 1 : time / wind->flow.duration, time, run->progress.steps + 1,
        (uint64_t)solver->iterations * grid_cells(&wind->flow.grid)};
    report_solves(solver, run);
    return OK;
}

static Status write_records(void *state, Run *run) {
    Wind *wind = state;
    double time = run->progress.time;
    if (!wind->has_field)
        return OK;
    if (schedule_take(&wind->map_times, time)) {
        TRY(wind_maps_sample(&wind->maps, run, time));
        TRY(results_append(run->results, wind->maps.time, time));
    }
    if (schedule_take(&wind->probe_times, time)) {
        TRY(wind_maps_sample_probes(&wind->maps, run, time));
        TRY(results_append(run->results, wind->maps.probe_time, time));
    }
    if (schedule_take(&wind->field_times, time)) {
        TRY(stored_sample(&wind->flow, run->device, &wind->stored));
        TRY(run_device_status(run));
        TRY(results_append(run->results, wind->stored.time, time));
    }
    return OK;
}

// Before the first step there is no wind, and the variables hold fill values.
static Status sample(void *state, Run *run) {
    Wind *wind = state;
    if (!wind->has_field)
        return OK;
    TRY(wind_maps_sample(&wind->maps, run, run->progress.time));
    TRY(wind_maps_sample_probes(&wind->maps, run, run->progress.time));
    return wind->stored.time ? stored_sample(&wind->flow, run->device, &wind->stored) : OK;
}

// Each field starts from the potential of the last, so that is all there is to keep.
static Status exchange(void *state, Run *run, Checkpoint *checkpoint) {
    Wind *wind = state;
    FlowState *flow = wind->flow.state;
    Solver *solver = &flow->solver;
    CHECKPOINT(checkpoint, solver->iterations);
    CHECKPOINT(checkpoint, solver->most_iterations);
    CHECKPOINT(checkpoint, solver->worst_residual);
    if (solver->high && !weather_is_steady(&flow->weather)) {
        CHECKPOINT(checkpoint, solver->is_warm);
        CHECKPOINT(checkpoint, flow->frames_made);
        checkpoint_device(checkpoint, solver->high,
                          mesh_size(&solver->hierarchy.tiers[0].mesh) * sizeof(float));
    }
    if (!checkpoint->loading || run->progress.steps == 0)
        return OK;
    Schedule *schedules[3] = {&wind->map_times, &wind->probe_times, &wind->field_times};
    for (size_t k = 0; k < 3; k++)
        if (isfinite(schedules[k]->next))
            schedule_pass(schedules[k], run->progress.time);
    run->finished = run->progress.time >= wind->flow.duration;
    report_solves(solver, run);
    return flow->stored.path ? flow_resume(&wind->flow, run, run->progress.time) : OK;
}

const Model wind_model = {.name = "wind",
                          .summary = "Mass-consistent wind over terrain",
                          .example = example,
                          .settings = wind_settings,
                          .state_size = sizeof(Wind),
                          .prepare = prepare,
                          .start = start,
                          .step = step,
                          .write = write_records,
                          .sample = sample,
                          .exchange = exchange};
