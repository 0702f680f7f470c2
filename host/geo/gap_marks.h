// Gaps in a grid: values that stand for them though the file does not say so, and their filling.
// Known gaps are NaN.
#pragma once

#include <stddef.h>

#include "base/status.h"

// Refuses a grid that holds a usual mark, such as -999, behind sheer cliffs, or warns if that is 0.
// A sea bed may truly be at -999 m, but then the cells around it are too.
Status gap_marks_check(const char *path, const float *values, size_t columns, size_t rows);
// From their surroundings. Call it between gdal_begin and gdal_end.
Status gaps_fill(const char *path, float *values, size_t columns, size_t rows);
