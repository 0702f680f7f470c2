// Scattered points as a surface of triangles, on a grid fine enough to keep their detail.
#pragma once

#include "geo/grid_files.h"

typedef struct {
    const char *path; // for messages
    double *x, *y, *z;
    size_t count;
    double aspect; // the length of a unit of x in units of y
} ScatteredPoints;

// Points without a z are dropped from the arrays. `*values` are row by row, with NaN for gaps.
Status point_surface_make(Arena *arena, ScatteredPoints points, GridAxis axes[2], double **values);
