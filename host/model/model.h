// What a model is, and what it is given to work with.
#pragma once

#include "case/settings.h"
#include "model/check_case.h"
#include "model/preview.h"
#include "model/stages.h"
#include "record/particle_file.h"

// Keys of every model. A model's table starts with {INCLUDE(ItsSettings, common, common_settings)}.
typedef struct {
    const Node *node;
    const char *model, *title;
    int64_t seed;
    struct CheckpointSettings {
        const Node *node;
        double every;
    } checkpoint;
} CommonSettings;

extern const Setting common_settings[];

enum { MAX_FACTS = 16 };

typedef struct {
    const char *name;
    char json[48];
    bool shared; // the figure is the sum of the ranks' shares
    double share;
} Fact;

typedef struct Run {
    Arena *arena;       // lasts as long as the run
    const char *folder; // of the case: empty, or ends with "/"
    Device *device;
    Ranks *ranks;
    Results *results;
    const Clock *clock; // the recorder's
    Recorder recorder;
    ParticleTable particles;
    ParticleFile particle_file;
    Stages stages;
    uint64_t updates; // particle-steps or their like, which the model counts for this rank
    bool resumes;     // a checkpoint is loaded after `start`, which need not make what that holds
    double memory_needed;
    Fact facts[MAX_FACTS];
    size_t fact_count;
} Run;

// `state` is `state_size` zeroed bytes that start with the settings, already read.
typedef struct {
    const char *name, *summary;
    const char *example; // a small case that needs no other file, for `init`
    const CheckCase *check;
    const Setting *settings;
    size_t state_size;
    // Every rank then makes each call below, for its share of the work (ranks/ranks.h). Otherwise
    // rank 0 does it all, as the only one.
    bool shares_work;
    // Reads and checks every input and works out the sizes, quickly and without filling the device.
    // It sets the run's timing, and then adds its streams of records and its particles.
    Status (*prepare)(void *state, Run *run);
    // Optional: for `check`, once it is prepared.
    RunPreview (*preview)(const void *state, const Timing *timing);
    // Declares the results and fills the device. It may still refuse the case.
    Status (*start)(void *state, Run *run);
    // Takes a step from run->clock->time. `*reached` is never past `until`, is `until` to the bit
    // if the step gets there, and is alike on all ranks.
    Status (*step)(void *state, Run *run, double until, double *reached);
    // Optional: brings the sums for its records up to the clock, after a step and before the
    // records that are due. It is timed as writing.
    Status (*accumulate)(void *state, Run *run);
    // Puts the present values in every result variable, without changing the course of the run.
    Status (*sample)(void *state, Run *run);
    // Saves or loads the state, as checkpoint/checkpoint.h describes.
    Status (*checkpoint)(void *state, Run *run, Checkpoint *checkpoint);
    uint32_t checkpoint_version; // from 1. A checkpoint with a higher one is refused.
    // Only for a model that wrote checkpoints of format 4 (checkpoint/format4.h).
    void (*name_format4)(const void *state, Checkpoint *checkpoint);
    // Optional: frees what is in neither the arena nor the device.
    void (*release)(void *state);
} Model;

void run_set_timing(Run *run, Timing timing);
// `stream` needs only the interval of OUT-particles.nc, which is NaN for no file, and `with_start`.
// The columns are copied.
Status run_add_particles(Run *run, ParticleTable table, Stream stream);

// Sets a figure that `check`, the summary and --json show, such as "particles" or "residual".
void run_report(Run *run, const char *name, double value);
void run_report_text(Run *run, const char *name, const char *text); // needs no escaping
// The same for a figure that is the sum over the ranks, each of which gives its own share.
void run_report_share(Run *run, const char *name, double share);
// For the run loop: adds up those shares. Every rank has reported the same names in the same order.
Status run_total_facts(Run *run);

// Notes the memory that this rank will take, and says whether its part of the device has that much.
bool run_fits(Run *run, double bytes);
// A failure if the device has had an error. Call it before trusting a download.
Status run_device_status(const Run *run);

// As in stages.h, for the run's own stages.
#define STAGE(run, name, call) TIMED(&(run)->stages, name, call)
#define TRY_STAGE(run, name, call) TRY_TIMED(&(run)->stages, name, call)
