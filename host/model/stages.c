#include "model/stages.h"

#include <string.h>

void stages_begin(Stages *stages, const char *name) {
    int stage = 0;
    while (stage < stages->count && stage + 1 < MAX_STAGES &&
           strcmp(stages->names[stage], name) != 0)
        stage++;
    if (stage == stages->count)
        stages->names[stages->count++] = name;
    stages->pending[stages->pending_count] = stage;
    device_label(stages->device, name);
    device_mark(stages->device, 2 * stages->pending_count);
}

void stages_end(Stages *stages) {
    device_mark(stages->device, 2 * stages->pending_count + 1);
    device_label(stages->device, NULL);
    if (++stages->pending_count == DEVICE_MARK_COUNT / 2)
        stages_collect(stages);
}

void stages_collect(Stages *stages) {
    // Latest first: after that one wait, the rest are known.
    for (int k = stages->pending_count - 1; k >= 0; k--)
        stages->seconds[stages->pending[k]] +=
            device_seconds_between(stages->device, 2 * k, 2 * k + 1);
    stages->pending_count = 0;
}
