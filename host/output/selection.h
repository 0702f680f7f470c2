// The part of a result that a user asks to see or export.
#pragma once

#include "output/dataset.h"

typedef struct {
    const char *var, *time, *height, *slice; // as typed; NULL for the default
    DatasetCut cuts[4];                      // what they came to
    size_t cut_count;
} Selection;

// False if the option is none of the four above.
bool selection_take_option(Selection *selection, const char *name, const char *value);

// Gives `var` its default, if it has none: a series, a field that changes with time, or any field.
Status selection_choose_variable(const Dataset *dataset, bool series, bool changing,
                                 Selection *selection);
// Fills in the variable and the cuts. By default: the file's plot_variable or, if `prefers_series`,
// its plot_series; at the last time and the lowest height.
Status selection_resolve(const Dataset *dataset, bool prefers_series, Selection *selection);
// Resolves the selection, and reads it.
Status selection_read(const Dataset *dataset, Selection *selection, Section *section);

// Reads a time since the start, or a date.
Status selection_time(const Coordinate *axis, const char *text, double *time);

// Refuses to write over the result, or over a file that its case names from here or from the
// result's folder: a case wing.yaml may read wing.png, which is also its default picture.
Status selection_protect_inputs(const Dataset *dataset, const char *path);
