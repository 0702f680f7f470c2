// Saves a simulation in a checkpoint, and takes it up again.
#include <omp.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "run/simulation.h"

// The keys that may differ when a run is resumed.
static bool is_free_to_change(const Node *parent, const char *key) {
    if (!parent->key)
        return strcmp(key, "checkpoint") == 0 || strcmp(key, "title") == 0;
    return strcmp(parent->key, "time") == 0 &&
           (strcmp(key, "duration") == 0 || strcmp(key, "steps") == 0);
}

static uint32_t mix(uint32_t hash, const char *text) {
    return text ? (uint32_t)crc32_z(hash, (const Bytef *)text, strlen(text) + 1) : hash;
}

// Does not depend on comments, layout or the order of keys.
static uint32_t fingerprint(const Node *node) {
    uint32_t members = node->former ? mix(0, node->former->text) : 0;
    for (size_t k = 0; k < node->count; k++) {
        const Node *child = &node->children[k];
        if (node->kind == NODE_LIST)
            members = mix(members + fingerprint(child), "-");
        else if (!is_free_to_change(node, child->key))
            members += fingerprint(child);
    }
    return mix(mix(members, node->key), node->text);
}

static void exchange_record_counts(Results *results, Checkpoint *checkpoint) {
    for (Axis *axis = results->axes; axis; axis = axis->next)
        CHECKPOINT(checkpoint, axis->records);
}

static Status exchange(Simulation *simulation, Checkpoint *checkpoint) {
    uint32_t of_case = fingerprint(&simulation->root), stored = of_case;
    CHECKPOINT(checkpoint, stored);
    if (stored != of_case)
        return BAD_INPUT("%s: this checkpoint is from a different case; only the duration, title "
                         "and checkpoint may change",
                         checkpoint->path);
    CHECKPOINT(checkpoint, simulation->run.progress);
    CHECKPOINT(checkpoint, simulation->stepping_seconds);
    exchange_record_counts(&simulation->results, checkpoint);
    exchange_record_counts(&simulation->particles, checkpoint);
    TRY(checkpoint->status);
    return simulation->model->exchange(simulation->state, &simulation->run, checkpoint);
}

static Status require_checkpoints(const Simulation *simulation) {
    if (!simulation->model->exchange)
        return BAD_INPUT("the %s model has no checkpoints", simulation->model->name);
    return simulation->output
               ? OK
               : BAD_INPUT("checkpoints stand beside the results, so a result file must be set");
}

Status spindrift_checkpoint(Simulation *simulation) {
    TRY(spindrift_start(simulation));
    TRY(require_checkpoints(simulation));
    Checkpoint checkpoint;
    TRY(checkpoint_begin_saving(simulation->checkpoint, simulation->checkpoint_draft,
                                simulation->run.device, &checkpoint));
    TRY(checkpoint_end_saving(&checkpoint, simulation->checkpoint_draft,
                              exchange(simulation, &checkpoint)));
    simulation->last_saved = omp_get_wtime();
    return OK;
}

Status simulation_save_if_due(Simulation *simulation) {
    const struct CheckpointSettings *wanted = &simulation_common(simulation)->checkpoint;
    if (!simulation->output || !simulation->model->exchange)
        return OK;
    bool due = omp_get_wtime() - simulation->last_saved >= wanted->every;
    return due || (simulation->run.finished && (wanted->node || simulation->resumes))
               ? spindrift_checkpoint(simulation)
               : OK;
}

Status simulation_load(Simulation *simulation, bool *loaded) {
    TRY(require_checkpoints(simulation));
    // A run that ended would have left a checkpoint if it was asked to, so then none is lost.
    if (access(simulation->checkpoint, F_OK) != 0 &&
        (simulation_common(simulation)->checkpoint.node || access(simulation->output, F_OK) != 0)) {
        warning("there is no %s yet, so the run starts from the beginning", simulation->checkpoint);
        return OK;
    }
    Checkpoint checkpoint;
    TRY(checkpoint_begin_loading(simulation->checkpoint, simulation->run.device, &checkpoint));
    *loaded = true;
    return checkpoint_end_loading(&checkpoint, exchange(simulation, &checkpoint));
}
