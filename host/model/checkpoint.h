// The state of a run, on its way to or from a file.
//
// One function of a model, `exchange`, both saves and loads: it passes each piece of its state, in
// a fixed order. It saves between steps. It loads after `start`, so it need pass only what steps
// change; run->progress and the records written so far are restored for it. After loading it must
// also set run->finished and call schedule_pass on its schedules, since the duration may have
// changed. Pass no pointers, and nothing that depends on the back end.
//
// Raise CHECKPOINT_FORMAT_VERSION when the pieces of any model change.
#pragma once

#include "base/status.h"
#include "device/device.h"

enum { CHECKPOINT_FORMAT_VERSION = 2 };

// Errors are sticky. After the first, nothing more is read or written.
typedef struct {
    bool loading;
    const char *path;
    Device *device;
    FILE *file;
    uint32_t checksum;
    Status status;
} Checkpoint;

// Loading fails if the size is not the one that was saved.
void checkpoint_host(Checkpoint *checkpoint, void *data, size_t bytes);
void checkpoint_device(Checkpoint *checkpoint, void *array, size_t bytes);
#define CHECKPOINT(checkpoint, value) checkpoint_host(checkpoint, &(value), sizeof(value))

// For the run loop. Saving writes to `draft`, which replaces `path` only once it is whole.
Status checkpoint_begin_saving(const char *path, const char *draft, Device *device,
                               Checkpoint *checkpoint);
Status checkpoint_end_saving(Checkpoint *checkpoint, const char *draft, Status so_far);
// Checks the whole file against its checksum first.
Status checkpoint_begin_loading(const char *path, Device *device, Checkpoint *checkpoint);
Status checkpoint_end_loading(Checkpoint *checkpoint, Status so_far);
