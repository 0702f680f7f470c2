// Progress on standard error: a bar on a terminal, and a line now and then elsewhere.
#pragma once

#include "spindrift.h"

typedef struct {
    bool on_terminal, bar_shown;
    double started, last_shown;
} ProgressBar;

ProgressBar progress_start(void);
void progress_show(ProgressBar *bar, spindrift_progress progress);
// Clears the bar, so that a message can follow.
void progress_clear(ProgressBar *bar);
