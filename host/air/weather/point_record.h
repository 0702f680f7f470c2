// NetCDF files of weather at one point, or along one line, which GDAL cannot place as rasters.
#pragma once

#include "air/weather/field_names.h"
#include "geo/gdal_session.h"

// A time is repeated for each member of an ensemble.
typedef struct {
    FieldNames names;
    const char *unit;
    double *times, *values; // scaled, with NaN for gaps
    size_t count;
} PointField;

typedef struct {
    PointField *fields;
    size_t count; // 0 for any other file
} PointRecord;

// Reads the point nearest to a place. `root` is NULL unless the file is NetCDF, and `path` is for
// messages. Call it between gdal_begin and gdal_end.
Status point_record_read(Arena *arena, const char *path, GDALGroupH root, double lon, double lat,
                         PointRecord *record);
