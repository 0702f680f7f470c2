// A picture, reduced to its dark and light pixels.
#pragma once

#include "base/arena.h"

typedef struct {
    size_t width, height;
    bool *is_dark; // row by row, from the top
} LatticeBitmap;

// A pixel is dark if it is nearer to the darkest shade than to the lightest. The picture lies on
// white paper, and a pixel without data is light.
Status lattice_read_picture(Arena *arena, const char *path, LatticeBitmap *silhouette);
