// A run's claim to its result file, which keeps a second run from writing there.
#pragma once

#include "base/files.h"

// Starts as {0}.
typedef struct {
    const char *path; // of a hidden file beside the result; NULL while there is no claim
    int file;
} OutputClaim;

// Refuses a result that another run is writing. The claim ends with the process, however that does.
Status claim_take(Arena *arena, FileName output, OutputClaim *claim);
void claim_release(OutputClaim *claim);
