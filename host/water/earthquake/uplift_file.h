// The ground's rise as a file gives it: a raster, or the frames of a GeoClaw dtopo.
#pragma once

#include "geo/raster_map.h"

typedef struct {
    RasterMap map;
    const float *frames; // of a dtopo, each laid out as the map is; else NULL
    const double *times;
    size_t frame_count;
} UpliftFile;

// `unit` is NULL to take the file's.
Status uplift_file_read(Arena *arena, RasterSource source, const char *unit, const MapGrid *grid,
                        UpliftFile *file);
// The rise after `from` and up to `to`, which is 0 beyond the file. A lone frame comes at time 0.
Status uplift_file_sample(const UpliftFile *file, const MapGrid *grid, double from, double to,
                          float *rise);
