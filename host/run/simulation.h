// What stands behind the public handle.
#pragma once

#include "model/model.h"

typedef enum { PHASE_OPEN, PHASE_STARTED, PHASE_BROKEN } Phase;

struct spindrift_simulation {
    // The case and the user's choices.
    Arena arena;
    const char *path, *text, *folder;
    const char *changes; // each spindrift_set, on a line
    Node root;
    bool backend_chosen;
    Backend backend;
    int threads;
    const char *output;

    // The run, made anew by each check or start.
    Phase phase;
    Arena run_arena;
    const Model *model;
    void *state;
    Run run;
    Results results, particles;
    double stepping_seconds, writing_seconds;
};

typedef struct spindrift_simulation Simulation;
