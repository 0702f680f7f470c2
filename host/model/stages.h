// Time spent in each named stage. It is read from the device's marks in batches, so that timing
// does not make the host wait for a GPU.
#pragma once

#include "base/status.h"
#include "device/device.h"

enum { MAX_STAGES = 24 };

typedef struct {
    Device *device;
    const char *names[MAX_STAGES];
    double seconds[MAX_STAGES]; // up to the last stages_collect
    int count;
    int pending[DEVICE_MARK_COUNT / 2]; // the stage of each pair of marks
    int pending_count;
} Stages;

// Stages do not nest. `name` must outlive the run.
void stages_begin(Stages *stages, const char *name);
void stages_end(Stages *stages);
void stages_collect(Stages *stages);

// Times a piece of a step under a name, which errors of the device then carry too.
#define TIMED(stages, name, call) \
    do { \
        stages_begin(stages, name); \
        call; \
        stages_end(stages); \
    } while (0)
// The same for a call that returns a Status, which is passed up.
#define TRY_TIMED(stages, name, call) \
    do { \
        Status staged = OK; \
        TIMED(stages, name, staged = (call)); \
        TRY(staged); \
    } while (0)
