// The checkpoint file: a header, then parts, then a CRC-32 of all that.
//
// A part is a label and its values. A piece is all the parts with one name, end to end. Numbers are
// in the machine's byte order; in the other order the format's number does not match.
#pragma once

#include "checkpoint/checkpoint.h"

// Format 4 has the same header and checksum, but no labels (format4.h).
enum { CHECKPOINT_FORMAT = 5, CHECKPOINT_FORMAT_WITHOUT_NAMES = 4 };
enum { CHECKPOINT_PART_BYTES = 1 << 21 }; // the most values that a part holds

typedef struct {
    CheckpointName name;
    int32_t rank;
    uint32_t type;
    uint64_t count;
} CheckpointLabel;

// ---- For the run loop ----

// Saving writes to `draft`, which replaces the file only once it is whole.
Status checkpoint_begin_saving(FileName name, const char *draft, Ranks *ranks,
                               Checkpoint *checkpoint);
Status checkpoint_end_saving(Checkpoint *checkpoint, const char *draft, Status so_far);
// Checks the whole file against its checksum first.
Status checkpoint_begin_loading(FileName name, Ranks *ranks, Checkpoint *checkpoint);
Status checkpoint_end_loading(Checkpoint *checkpoint, Status so_far);

// ---- For this folder ----

// Keeps the first failure. Returns whether all is still well.
bool checkpoint_note(Checkpoint *checkpoint, Status status);
// A Funnel's `take`, which writes the bytes.
Status checkpoint_take(void *checkpoint, int from, const void *bytes, size_t count);
// Reads from a place before the checksum. Returns whether all is still well.
bool checkpoint_get(Checkpoint *checkpoint, uint64_t offset, void *data, size_t bytes);
// Passes over `bytes` at checkpoint->next. Returns whether all is still well.
bool checkpoint_skip(Checkpoint *checkpoint, uint64_t bytes);
