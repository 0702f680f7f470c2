// A raster as it is stored: opens it in any format, and reads blocks of its cells. Every call
// stands between gdal_begin and gdal_end.
#pragma once

#include "geo/gdal_session.h"
#include "geo/point_grid.h"

typedef struct {
    RasterSource source;
    GDALDatasetH dataset;
    GDALRasterBandH band;
    int size[2];
    double transform[6]; // GDAL's, from columns and rows to coordinates
    int first[2];        // of the cells that it has been cropped to
    bool is_points;
    PointUnits units;
} RasterFile;

// Close it whether or not it opens.
Status raster_file_open(RasterSource source, RasterFile *file);
void raster_file_close(RasterFile *file);

// From now on it is only the cells around a rectangle of the system `to`. Its own system is `from`;
// `to` is NULL if they are the same.
Status raster_file_crop(RasterFile *file, const char *from, const char *to, Rectangle part);
// Refuses a raster that is too large to be read whole.
Status raster_file_check_size(const RasterFile *file);
// Its coordinate system, which is NULL for plain metres.
Status raster_file_crs(Arena *arena, const RasterFile *file, const char **crs);
// Makes `own` the case's system if the case has none; or its UTM zone, if `own` is not metric.
Status raster_file_adopt_crs(Arena *arena, const RasterFile *file, const char *own,
                             const char **crs);
// The largest upright rectangle within its outline, and the smallest around it (which may be NULL),
// after conversion if `to` is not NULL.
Status raster_file_extent(const RasterFile *file, const char *from, const char *to,
                          Rectangle *inner, Rectangle *outer);
Status raster_file_describe(Arena *arena, const RasterFile *file, const char *crs,
                            RasterMeaning *meaning);

// Scaled, with NaN for gaps.
Status raster_file_read(const RasterFile *file, const int corner[2], const int size[2],
                        float *values);
