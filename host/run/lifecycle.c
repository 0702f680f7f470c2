// The public calls that check, start and close a simulation.
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/files.h"
#include "base/plain_locale.h"
#include "base/taken.h"
#include "base/text.h"
#include "run/models.h"
#include "run/simulation.h"

// As the user named it, which reads better in messages, unless the caller has since moved.
static const char *case_folder(const Simulation *simulation) {
    const FileName *folder = &simulation->folder;
    struct stat given, pinned;
    bool is_same = stat(*folder->given ? folder->given : ".", &given) == 0 &&
                   stat(folder->path, &pinned) == 0 && given.st_dev == pinned.st_dev &&
                   given.st_ino == pinned.st_ino;
    return is_same ? folder->given : folder->path;
}

static Status read_settings(Simulation *simulation) {
    Arena *arena = &simulation->run_arena;
    const Node *root = &simulation->root;
    const Node *name = node_member(root, "model");
    if (!name || !name->text)
        return BAD_CASE(root, "model", "the case needs a model, such as \"model: sph\"");
    simulation->model = simulation->unlisted_model;
    if (!simulation->model)
        TRY_AT(root, "model", models_find(name->text, &simulation->model));
    TRY_MEMORY(simulation->state = arena_allocate(arena, 1, simulation->model->state_size));
    return settings_read(arena, simulation->model->settings, root, case_folder(simulation),
                         simulation->state);
}

static Status prepare(Simulation *simulation) {
    Arena *arena = &simulation->run_arena;
    TRY(ranks_conclude(&simulation->everyone, read_settings(simulation)));
    simulation->run = (Run){arena, case_folder(simulation), .results = &simulation->results,
                            .clock = &simulation->run.recorder.clock,
                            .particle_file.results = &simulation->particles};
    TRY(simulation_take_place(simulation));
    if (!simulation->run.device)
        return OK;
    simulation->results = simulation->particles = (Results){arena, .ranks = simulation->run.ranks};
    simulation->taken = (TakenList){.arena = arena};
    taken_collect(&simulation->taken);
    Status status = simulation->model->prepare(simulation->state, &simulation->run);
    taken_collect(NULL);
    const Device *device = simulation->run.device;
    if (status == SPINDRIFT_BAD_INPUT && device_backend(device) < BACKEND_CPU &&
        simulation->run.memory_needed > (double)device_info(device)->free_bytes)
        set_message("%s (That is the card's memory: --backend cpu uses the host's.)",
                    spindrift_message());
    return status;
}

static Status release_run(Simulation *simulation) {
    Status results = results_close(&simulation->results);
    Status particles = results_close(&simulation->particles);
    claim_release(&simulation->claim);
    if (simulation->state && simulation->model->release)
        simulation->model->release(simulation->state);
    device_close(simulation->run.device);
    arena_release(&simulation->run_arena);
    simulation->state = NULL;
    simulation->everyone.device = simulation->alone.device = NULL;
    simulation->run = (Run){0};
    simulation->results = simulation->particles = (Results){0};
    simulation->updates = 0;
    return results != OK ? results : particles;
}

static void abandon_run(Simulation *simulation) {
    results_abandon(&simulation->results);
    results_abandon(&simulation->particles);
    release_run(simulation);
}

// A file of particles is reckoned with those of the start.
static void print_preview(const Simulation *simulation, FILE *report) {
    const Run *run = &simulation->run;
    const Timing *timing = &run->clock->timing;
    RunPreview preview = simulation->model->preview(simulation->state, timing);
    double particles = 0, bytes_each = 0;
    if (timing->tick > 0)
        preview.steps = timing->end / timing->tick;
    for (size_t k = 0; k < run->fact_count; k++)
        if (strcmp(run->facts[k].name, "particles") == 0)
            text_to_number(run->facts[k].json, &particles);
    for (const Variable *column = simulation->particles.variables; column; column = column->next)
        if (column->growing == run->particle_file.particle)
            bytes_each += column->info.precise ? sizeof(double) : sizeof(float);
    preview_print(&preview,
                  particles * bytes_each *
                      preview_stream_records(timing, &run->particle_file.stream),
                  report);
}

static void print_check(const Simulation *simulation, FILE *report) {
    const Run *run = &simulation->run;
    const DeviceInfo *info = device_info(run->device);
    fprintf(report, "%s is a valid %s case.\n\n", simulation->file.given, simulation->model->name);
    for (size_t k = 0; k < run->fact_count; k++)
        fprintf(report, "%s: %s\n", run->facts[k].name, run->facts[k].json);
    if (simulation->model->preview)
        print_preview(simulation, report);
    fprintf(report, "memory: %s needed, %s free%s\n", text_bytes(run->memory_needed).text,
            text_bytes((double)info->free_bytes).text,
            run->ranks->count > 1 ? ", on the first rank" : "");
    fprintf(report, "back end: %s (%s)\n", backend_name(device_backend(run->device)), info->name);
    taken_print(&simulation->taken, report);
    fputs("\nSettings in force:\n", report);
    settings_print_values(simulation->model->settings, simulation->state, report);
}

// Only a model that has started has declared its results, so it is started where it could matter.
static Status check_disk(Simulation *simulation) {
    uint32_t may_fill = simulation_may_fill_disk(simulation);
    TRY(ranks_max(simulation->run.ranks, &may_fill, 1));
    if (!may_fill)
        return OK;
    TRY(simulation->model->start(simulation->state, &simulation->run));
    simulation_warn_of_disk(simulation);
    return OK;
}

Status spindrift_check(Simulation *simulation, FILE *report) {
    USE_PLAIN_LOCALE;
    REQUIRE_ARGUMENT(simulation);
    bool unstarted = simulation->phase == PHASE_OPEN;
    Status status = unstarted ? prepare(simulation) : OK;
    if (status == OK && unstarted && simulation->run.device)
        status = check_disk(simulation);
    if (status == OK && simulation->run.device)
        status = run_total_facts(&simulation->run);
    status = simulation_conclude(simulation, status);
    if (status == OK && report && simulation->everyone.rank == 0)
        print_check(simulation, report);
    if (unstarted)
        release_run(simulation);
    return status;
}

static Status open_file(const Simulation *simulation, Results *results, FileName name) {
    const char *title = simulation_common(simulation)->title;
    const Attribute attributes[] = {
        {.name = "title", .text = title ? title : simulation->model->summary},
        {.name = "source", .text = "Spindrift " SPINDRIFT_VERSION},
        {.name = "history", .text = "made by Spindrift from the case in the attribute \"case\""},
        {.name = "version", .text = SPINDRIFT_VERSION},
        {.name = "model", .text = simulation->model->name},
        {.name = "backend", .text = backend_name(device_backend(simulation->run.device))},
        {.name = "case", .text = simulation->text},
        {.name = "case_changes", .text = simulation->changes},
        {.name = RESULTS_CASE_MARK, .number = simulation->identity.of_settings},
    };
    for (size_t k = 0; k < COUNT_OF(attributes); k++)
        TRY(results_attribute(results, attributes[k]));
    results->continues = simulation->run.resumes;
    results->in_background = simulation->writes_in_background;
    return results_open(results, name);
}

// A case bay.yaml may well read its terrain from bay.nc, which is also its default result.
static Status protect_inputs(const Simulation *simulation) {
    const FileName outputs[] = {simulation->output, simulation->particles_output,
                                simulation->checkpoint, simulation->checkpoint_draft};
    for (size_t k = 0; simulation->output.path && k < COUNT_OF(outputs); k++) {
        if (simulation->file.path && files_are_one(outputs[k].path, simulation->file.path))
            return BAD_INPUT("%s: the results would overwrite the case", outputs[k].given);
        const Node *input =
            node_naming_file(&simulation->root, simulation->run.folder, outputs[k].path);
        if (input)
            return BAD_CASE(input, NULL,
                            "the results would overwrite %s; give them another name with -o",
                            outputs[k].given);
    }
    return OK;
}

static Status open_files(Simulation *simulation) {
    if (!simulation->output.path || simulation->run.ranks->rank > 0)
        return OK;
    if (simulation->particles.variables)
        TRY(open_file(simulation, &simulation->particles, simulation->particles_output));
    return open_file(simulation, &simulation->results, simulation->output);
}

// Until this, a failure on any rank leaves the earlier results and their checkpoint as they were.
static Status replace_files(Simulation *simulation) {
    TRY(ranks_agree(simulation->run.ranks, OK));
    TRY(results_flush(&simulation->particles));
    TRY(results_flush(&simulation->results));
    if (simulation->results.file && !simulation->run.resumes)
        TRY(simulation_clear_earlier_run(simulation));
    TRY(simulation_renew_checkpoint(simulation));
    TRY(results_publish(&simulation->particles));
    return results_publish(&simulation->results);
}

static Status start(Simulation *simulation) {
    TRY(prepare(simulation));
    if (!simulation->run.device)
        return OK;
    TRY(protect_inputs(simulation));
    if (simulation->output.path && simulation->run.ranks->rank == 0)
        TRY(claim_take(&simulation->run_arena, simulation->output, &simulation->claim));
    TRY(simulation_plan_resume(simulation));
    Status status = simulation->model->start(simulation->state, &simulation->run);
    TRY(run_device_status(&simulation->run));
    TRY(status);
    if (simulation->run.resumes)
        TRY(simulation_load(simulation));
    stages_collect(&simulation->run.stages);
    simulation->run.stages = (Stages){.device = simulation->run.device};
    if (simulation->output.path && !simulation->run.resumes)
        simulation_warn_of_disk(simulation);
    TRY(open_files(simulation));
    if (!simulation->run.resumes)
        TRY(simulation_write_due(simulation));
    simulation->last_saved = omp_get_wtime();
    return replace_files(simulation);
}

Status spindrift_start(Simulation *simulation) {
    USE_PLAIN_LOCALE;
    REQUIRE_ARGUMENT(simulation);
    if (simulation->phase != PHASE_OPEN)
        return simulation->phase == PHASE_BROKEN ? FAILED("the simulation has already failed") : OK;
    Status status = simulation_conclude(simulation, start(simulation));
    if (status == OK)
        simulation->phase = simulation->run.device ? PHASE_STARTED : PHASE_IDLE;
    else
        abandon_run(simulation);
    return status;
}

// A run that is closed early keeps its maxima and totals so far.
static Status write_pending(Simulation *simulation) {
    if (clock_has_ended(simulation->run.clock) || !simulation->output.path)
        return OK;
    TRY(simulation_sample(simulation));
    return results_rewrite_fixed(&simulation->results);
}

Status spindrift_close(Simulation *simulation) {
    USE_PLAIN_LOCALE;
    if (!simulation)
        return OK;
    bool running = simulation->phase == PHASE_STARTED;
    Status written = running ? simulation_conclude(simulation, write_pending(simulation)) : OK;
    Ranks *ranks = simulation->run.ranks;
    Status closed = release_run(simulation);
    if (simulation->phase == PHASE_BROKEN)
        closed = OK; // the step has reported its failure, on every rank
    if (running && written == OK)
        closed = ranks_conclude(ranks, closed);
    ranks_close(&simulation->everyone);
    ranks_close(&simulation->alone);
    arena_release(&simulation->arena);
    free(simulation->particle_values);
    free(simulation);
    return written != OK ? written : closed;
}
