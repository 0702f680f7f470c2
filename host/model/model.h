// What a model is, and what it is given to work with.
#pragma once

#include "case/settings.h"
#include "model/checkpoint.h"
#include "model/stages.h"
#include "output/results.h"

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
} Fact;

typedef struct {
    Arena *arena;       // lasts as long as the run
    const char *folder; // of the case: empty, or ends with "/"
    Device *device;
    Results *results;
    Results *particles; // OUT-particles.nc, which is written only if it is given variables
    Stages stages;
    spindrift_progress progress; // kept up to date by the model, as is `finished`
    bool finished;
    double memory_needed;
    Fact facts[MAX_FACTS];
    size_t fact_count;
} Run;

// `state` is `state_size` zeroed bytes that start with the settings, already read.
typedef struct {
    const char *name, *summary;
    const char *example; // a small case that needs no other file, for `init`
    const Setting *settings;
    size_t state_size;
    // Reads and checks every input and works out the sizes, quickly and without filling the device.
    Status (*prepare)(void *state, Run *run);
    // Declares the results and fills the device. It may still refuse the case.
    Status (*start)(void *state, Run *run);
    Status (*step)(void *state, Run *run);
    // Appends the records that are due. Called after `start` and after each step.
    Status (*write)(void *state, Run *run);
    // Puts the present values in every result variable, without changing the course of the run.
    Status (*sample)(void *state, Run *run);
    // Saves or loads the state, as checkpoint.h describes.
    Status (*exchange)(void *state, Run *run, Checkpoint *checkpoint);
    // Optional: frees what is in neither the arena nor the device.
    void (*release)(void *state);
} Model;

// Sets a figure that `check`, the summary and --json show, such as "particles" or "residual".
void run_report(Run *run, const char *name, double value);
void run_report_text(Run *run, const char *name, const char *text); // needs no escaping

// Notes the memory that the run will take, and says whether the device has that much.
bool run_fits(Run *run, double bytes);
// A failure if the device has had an error. Call it before trusting a download.
Status run_device_status(const Run *run);

// Times a piece of a step under a name, which errors of the device then carry too.
#define STAGE(run, name, call) \
    do { \
        stages_begin(&(run)->stages, name); \
        call; \
        stages_end(&(run)->stages); \
    } while (0)
