// What ties a checkpoint to its case: the settings, and the contents of the files that they name.
#pragma once

#include <time.h>

#include "base/files.h"
#include "model/model.h"

typedef struct {
    FileName name;
    struct FileMark {
        uint64_t size, checksum;
    } mark;
    bool is_marked; // a large file is not read until a checkpoint needs it
    struct timespec modified;
} InputFile;

typedef struct {
    Arena *arena;
    uint32_t of_settings;
    InputFile *files;
    size_t file_count;
} Identity;

// `values` are the case's, as read by `table`.
Status identity_take(Arena *arena, const Node *root, const Setting *table, const void *values,
                     Identity *identity);
// On loading, refuses a checkpoint that has another identity. A file may have been added to.
Status identity_checkpoint(const Identity *identity, Checkpoint *checkpoint);
