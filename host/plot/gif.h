// An animated GIF, written a page at a time.
#pragma once

#include <math.h>

#include "base/status.h"
#include "plot/canvas.h"

// Starts as {path, seconds}. The file is made with the first page.
typedef struct {
    const char *path;
    double seconds_per_page;
    struct GifFileType *file;
} Gif;

// The seconds for each of so many pages.
static inline double gif_pace(double pages) { return fmin(fmax(6 / pages, 0.06), 0.6); }
// Frees the canvas. Every page must have one size.
Status gif_add_page(Gif *gif, cairo_t *canvas);
// Returns `status`, or a failure of its own. After either, it removes the file.
Status gif_close(Gif *gif, Status status);
