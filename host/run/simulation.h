// What stands behind the public handle.
#pragma once

#include "base/taken.h"
#include "model/model.h"
#include "run/choose_device.h"
#include "run/claim.h"
#include "run/identity.h"

// A rank is idle when the model does not share its work.
typedef enum { PHASE_OPEN, PHASE_STARTED, PHASE_BROKEN, PHASE_IDLE } Phase;

struct spindrift_simulation {
    // The case and the user's choices.
    Arena arena;
    FileName file;   // of the case; without one, `given` names its text and `path` is NULL
    FileName folder; // that its paths start from: empty, or ends with "/"
    const char *text;
    const char *changes; // each spindrift_set, on a line
    Node root;
    DeviceWish wish;
    int threads;
    FileName output, particles_output, checkpoint, checkpoint_draft; // NULL without results
    bool resumes, writes_in_background;
    Ranks everyone, alone;
    const Model *unlisted_model; // if set, it runs the case, whatever model that names

    // The run, made anew by each check or start.
    Phase phase;
    Arena run_arena;
    const Model *model;
    void *state;
    Run run;
    OutputClaim claim;
    TakenList taken;
    Identity identity;
    bool loaded_format4;
    Results results, particles;
    double stepping_seconds, writing_seconds;
    uint64_t updates;                              // of all ranks
    double last_saved;                             // on the wall clock
    spindrift_variable *fields, *particle_columns; // as listed for the caller
    size_t field_count, particle_column_count;
    double *particle_values; // as last read; from malloc
};

typedef struct spindrift_simulation Simulation;

// Every model's table of settings starts with the common keys.
static inline const CommonSettings *simulation_common(const Simulation *simulation) {
    return (const void *)((const char *)simulation->state + simulation->model->settings[0].offset);
}

// place.c: chooses the ranks that run the model, and opens this one's device. An idle rank gets
// neither.
Status simulation_take_place(Simulation *simulation);

// simulation.c
// Ends a public call, with one outcome on all the ranks that run the model.
Status simulation_conclude(Simulation *simulation, Status status);
// Adds the time since `start` on the wall clock to a total. An error of the device outranks
// `status`.
Status simulation_account(Simulation *simulation, double start, double *seconds, Status status);
Status simulation_sample(Simulation *simulation);
Status simulation_write_due(Simulation *simulation);

// earlier_run.c: on the rank that writes, sets an unfinished run aside, and removes what else would
// outlast the new results.
Status simulation_clear_earlier_run(Simulation *simulation);

// disk_room.c
// From a rough bound, before the model has declared its results.
bool simulation_may_fill_disk(Simulation *simulation);
void simulation_warn_of_disk(Simulation *simulation);

// resume.c
#define RUN_HAS_ENDED "run/has_ended" // a piece of the checkpoint
// Notes the identity of the case. Sets run.resumes, if the user wants that and there may be a
// checkpoint.
Status simulation_plan_resume(Simulation *simulation);
Status simulation_load(Simulation *simulation);
// Format 4 can be read only beside the result files that were written with it. So such a checkpoint
// is saved anew before a resumed run replaces them.
Status simulation_renew_checkpoint(Simulation *simulation);
bool simulation_save_is_due(const Simulation *simulation);
Status simulation_save(Simulation *simulation);
