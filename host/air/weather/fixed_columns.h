// For the readers of files that hold one record on each line.
#pragma once

#include <stddef.h>

#include "base/status.h"

// The number in these columns of a line, counting from 1; NaN if there is none.
double fixed_number(const char *line, size_t first, size_t last);

// Like TRY, but starts the message with a file and line.
#define TRY_ON_LINE(path, line, call) \
    do { \
        Status tried_there = (call); \
        if (tried_there != OK) \
            return set_message("%s:%zu: %s", path, line, spindrift_message()), tried_there; \
    } while (0)
