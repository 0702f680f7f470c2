// Surveyors in Japan, China and much of Europe call the northing X, as their coordinate systems do.
// Mapping programs call the easting X everywhere.
#pragma once

#include "case/table.h"

// For a table whose column `*x` is called X, or has no heading. Where the system's X is north,
// swaps the two columns if its points lie in the system's area only so, and warns if they do both
// ways. `crs` may be NULL.
void survey_axes_settle(const Table *table, const char *crs, size_t *x, size_t *y);
