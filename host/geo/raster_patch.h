// What raster_map.c and raster_blend.c share: a map while it is open, and blocks of its cells.
#pragma once

#include "geo/crs.h"
#include "geo/raster_file.h"
#include "geo/raster_map.h"

// Every `stride`th cell of a block. `first` and `size` count strides. Columns may lie beyond a map
// that goes round the Earth.
typedef struct {
    int first[2], size[2], stride;
    float *values;
} RasterPatch;

typedef struct {
    const RasterMap *map;
    CrsConversion *conversion; // NULL if none is needed
    RasterFile file;           // opened by the first read
    RasterPatch patch;         // the last that was read
    float *row;
} RasterReader;

// End it whether or not it begins. Ending returns the status that it is given.
Status raster_reader_begin(const RasterMap *map, const char *crs, RasterReader *reader);
Status raster_reader_end(RasterReader *reader, Status status);

// Turns points of the case into the map's columns and rows, in which a cell's centre ends in .5.
// If they are `neighbours`, they all lie on the same turn of the Earth as the first.
void raster_reader_locate(const RasterReader *reader, int count, bool neighbours, double *x,
                          double *y);
// Reads what is needed to interpolate within a rectangle of columns and rows, or at its nearest
// points on the map.
Status raster_reader_load(RasterReader *reader, Rectangle cells, int stride);
// Applies the map's factor and recoding.
Status raster_patch_recode(const RasterMap *map, RasterPatch *patch);
// The whole map without gaps, thinned if it is large.
Status raster_reader_filled(RasterReader *reader, RasterPatch *filled);
// The stride at which a rectangle of columns and rows has a few million cells at most.
int raster_stride_for(Rectangle cells);
