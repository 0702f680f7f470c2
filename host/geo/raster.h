// A grid of values in host memory, in the case's coordinate system.
#pragma once

#include "case/table_format.h"

typedef struct {
    double min[2], max[2];
} Rectangle;

// What a file says of its values.
typedef struct {
    const char *unit;      // or NULL
    bool seems_depth;      // by its name
    bool is_depth;         // by CF's attribute "positive"
    bool is_grey;          // bytes, as in a shaded relief
    double vertical_scale; // as crs_vertical_scale gives it
    double applied_scale;  // by which a table's values have been brought to metres; else 0
    bool is_in_feet;       // across the map
    bool is_picture;       // its values are colours
} RasterMeaning;

// The factor on its values, if the case says that they were written in units of `scale` metres.
static inline double raster_rescale(RasterMeaning meaning, double scale) {
    return meaning.applied_scale > 0 ? scale / meaning.applied_scale : scale;
}

typedef struct {
    size_t size[2];
    double first[2], step[2]; // the centre of the south-west cell; steps are positive
    double min[2], max[2];    // the rectangle that the file covers
    float *values;            // west to east, then south to north; gaps are filled from nearby
    bool *is_gap;
    size_t gap_count; // within min and max
    RasterMeaning meaning;
    bool is_too_large; // to read whole, or to show in one projection; the rest is then unset
} Raster;

typedef struct {
    const char *path;
    const char *declared_crs;  // overrides the file's; "local" for plain metres; NULL if not given
    const double *no_data;     // a further mark for gaps; if NULL, one that seems so is refused
    const char *variable;      // among several; may be NULL
    int band;                  // from 1; 0 is the first too
    bool on_sphere;            // the case is, so coordinates that could be degrees are
    const TableFormat *format; // of a table of points; may be NULL
    const char *case_crs;      // for a file that has none; may be NULL
} RasterSource;

// Reads a raster through GDAL, or a table of x, y and value. If `*crs` is NULL and the file has
// a coordinate system, that or else the local UTM zone becomes `*crs`.
Status raster_read(Arena *arena, RasterSource source, const char **crs, Raster *raster);

// Gives the part of the map that is wanted, once its system is known.
typedef Status RasterPartFinder(const void *context, const char *crs, Rectangle *part);
// The same, but of a large file only that part is read, if `find` is not NULL. A file that is too
// large even so is not refused: then read a part of it, at its own resolution.
Status raster_try_read(Arena *arena, RasterSource source, RasterPartFinder *find,
                       const void *context, const char **crs, Raster *raster);
// With `may_slant`, what the file leaves out of the part is gaps, and the raster has no cells if
// that is all of it.
Status raster_read_part(Arena *arena, RasterSource source, const char *crs, Rectangle part,
                        bool may_slant, Raster *raster);

// Bilinear; beyond the edges, the nearest edge's value.
double raster_value(const Raster *raster, double x, double y);
// Whether the file has a value of its own here.
bool raster_covers(const Raster *raster, double x, double y);
