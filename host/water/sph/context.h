// What the modules of one solver work with.
#pragma once

#include "base/arena.h"
#include "model/stages.h"
#include "ranks/ranks.h"

typedef struct {
    Arena *arena; // lasts as long as the solver
    Device *device;
    Ranks *ranks;
    Stages *stages;
} SphContext;

// A failure if the device has had an error. Call it before trusting a download.
static inline Status sph_device_status(const SphContext *context) {
    const char *error = device_error(context->device);
    return error ? FAILED("%s", error) : OK;
}
