// Saves a simulation in a checkpoint, and takes it up again.
#include <omp.h>
#include <unistd.h>

#include "checkpoint/file.h"
#include "checkpoint/format4.h"
#include "run/simulation.h"

static const char results_records[] = "records", particle_records[] = "particle_records";

// An axis that the checkpoint lacks is new since then, and has no records yet.
static void pass_record_counts(Results *results, const char *group, Checkpoint *checkpoint) {
    for (Axis *axis = results->axes; axis; axis = axis->next) {
        CheckpointName name = checkpoint_member_name(group, axis->info.name);
        if (axis->info.growing && checkpoint_has(checkpoint, name.text))
            CHECKPOINT_NUMBER(checkpoint, name.text, axis->records);
    }
}

// Format 4 has a count for each axis of the files beside it, which tell their names.
static Status name_record_counts(FileName file, const char *group, Checkpoint *checkpoint) {
    const char **names = NULL;
    size_t count = 0;
    TRY(results_read_axis_names(&checkpoint->arena, file, &names, &count));
    for (size_t k = 0; k < count; k++)
        format4_item(checkpoint, checkpoint_member_name(group, names[k]).text, ":Q");
    return checkpoint->status;
}

static void name_format4_identity(Checkpoint *checkpoint) {
    format4_item(checkpoint, "case/settings", ":I");
    for (size_t k = 0; format4_next_bytes(checkpoint) == 2 * sizeof(uint64_t); k++)
        format4_item(checkpoint, checkpoint_name("case/files/%zu", k).text, "size:Q checksum:Q");
}

static Status name_format4_state(const Simulation *simulation, Checkpoint *checkpoint) {
    format4_item(checkpoint, "run", "-:d time:d steps:Q updates:Q");
    format4_item(checkpoint, "run/stepping_seconds", ":d");
    TRY(checkpoint->status);
    TRY(name_record_counts(simulation->output, results_records, checkpoint));
    if (simulation->particles.variables)
        TRY(name_record_counts(simulation->particles_output, particle_records, checkpoint));
    if (simulation->model->name_format4)
        simulation->model->name_format4(simulation->state, checkpoint);
    return checkpoint->status;
}

static Status pass_version(const Model *model, Checkpoint *checkpoint) {
    CheckpointName name = checkpoint_name("version/%s", model->name);
    checkpoint->model_version = model->checkpoint_version;
    CHECKPOINT_NUMBER(checkpoint, name.text, checkpoint->model_version);
    if (checkpoint->model_version > model->checkpoint_version)
        return BAD_INPUT(
            "%s: a newer Spindrift wrote this checkpoint: its %s state has version %u, "
            "and this one reads up to %u",
            checkpoint->name.given, model->name, checkpoint->model_version,
            model->checkpoint_version);
    return checkpoint->status;
}

static Status pass_progress(Simulation *simulation, Checkpoint *checkpoint) {
    Run *run = &simulation->run;
    Clock clock = *run->clock;
    CHECKPOINT_NUMBER(checkpoint, "run/time", clock.time);
    CHECKPOINT_NUMBER(checkpoint, "run/steps", clock.steps);
    CHECKPOINT_NUMBER(checkpoint, "run/updates", simulation->updates);
    CHECKPOINT_NUMBER(checkpoint, "run/stepping_seconds", simulation->stepping_seconds);
    uint32_t has_ended = clock_has_ended(&clock);
    if (!checkpoint->loading)
        CHECKPOINT_NUMBER(checkpoint, RUN_HAS_ENDED, has_ended);
    pass_record_counts(&simulation->results, results_records, checkpoint);
    pass_record_counts(&simulation->particles, particle_records, checkpoint);
    if (checkpoint->loading) {
        recorder_resume(&run->recorder, clock.time, clock.steps);
        run->updates = run->ranks->rank == 0 ? simulation->updates : 0;
    }
    return checkpoint->status;
}

// The identity comes first: the rest means nothing in another case.
static Status pass_state(Simulation *simulation, Checkpoint *checkpoint) {
    bool has_names = checkpoint->format != CHECKPOINT_FORMAT_WITHOUT_NAMES;
    if (!has_names)
        name_format4_identity(checkpoint);
    TRY(identity_checkpoint(&simulation->identity, checkpoint));
    checkpoint->model_version = 1;
    TRY(has_names ? pass_version(simulation->model, checkpoint)
                  : name_format4_state(simulation, checkpoint));
    TRY(pass_progress(simulation, checkpoint));
    return simulation->model->checkpoint(simulation->state, &simulation->run, checkpoint);
}

static Status require_output(const Simulation *simulation) {
    return simulation->output.path
               ? OK
               : BAD_INPUT("checkpoints stand beside the results, so a result file must be set");
}

static Status write_checkpoint(Simulation *simulation) {
    Checkpoint checkpoint;
    const char *draft = simulation->checkpoint_draft.path;
    TRY(checkpoint_begin_saving(simulation->checkpoint, draft, simulation->run.ranks, &checkpoint));
    TRY(checkpoint_end_saving(&checkpoint, draft, pass_state(simulation, &checkpoint)));
    simulation->last_saved = omp_get_wtime();
    return OK;
}

Status simulation_save(Simulation *simulation) {
    TRY(require_output(simulation));
    // A checkpoint counts the records so far, so they reach the disk before it does.
    TRY(results_secure(&simulation->particles));
    TRY(results_secure(&simulation->results));
    return write_checkpoint(simulation);
}

Status simulation_renew_checkpoint(Simulation *simulation) {
    bool is_needed = simulation->run.resumes && simulation->loaded_format4;
    return is_needed ? write_checkpoint(simulation) : OK;
}

bool simulation_save_is_due(const Simulation *simulation) {
    const struct CheckpointSettings *wanted = &simulation_common(simulation)->checkpoint;
    return simulation->output.path &&
           (omp_get_wtime() - simulation->last_saved >= wanted->every ||
            (clock_has_ended(simulation->run.clock) && (wanted->node || simulation->resumes)));
}

Status simulation_plan_resume(Simulation *simulation) {
    if (simulation->output.path)
        TRY(identity_take(&simulation->run_arena, &simulation->root, simulation->model->settings,
                          simulation->state, &simulation->identity));
    if (!simulation->resumes)
        return OK;
    TRY(require_output(simulation));
    // A run that ended would have left a checkpoint if it was asked to, so then none is lost.
    bool fresh = access(simulation->checkpoint.path, F_OK) != 0 &&
                 (simulation_common(simulation)->checkpoint.node ||
                  access(simulation->output.path, F_OK) != 0);
    TRY(ranks_broadcast(simulation->run.ranks, 0, &fresh, sizeof fresh));
    if (fresh)
        warning("there is no %s yet, so the run starts from the beginning",
                simulation->checkpoint.given);
    simulation->run.resumes = !fresh;
    return OK;
}

Status simulation_load(Simulation *simulation) {
    Checkpoint checkpoint;
    TRY(checkpoint_begin_loading(simulation->checkpoint, simulation->run.ranks, &checkpoint));
    simulation->loaded_format4 = checkpoint.format == CHECKPOINT_FORMAT_WITHOUT_NAMES;
    return checkpoint_end_loading(&checkpoint, pass_state(simulation, &checkpoint));
}
