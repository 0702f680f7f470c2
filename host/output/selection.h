// The part of a result that a user asks to see or export.
#pragma once

#include "output/dataset.h"

typedef struct {
    const char *var, *time, *height, *slice; // as typed; NULL for the default
    Cut cuts[4];                             // what they came to
    size_t cut_count;
} Selection;

// False if the option is none of the four above.
bool selection_take_option(Selection *selection, const char *name, const char *value);

// By default: the file's plot_variable or, if `prefers_series`, its plot_series; at the last time
// and the lowest height.
Status selection_read(const Dataset *dataset, bool prefers_series, Selection *selection,
                      Section *section);
