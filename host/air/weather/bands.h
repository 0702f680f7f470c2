// Finds the wind, temperature and cloud among the bands of NetCDF and GRIB files.
#pragma once

#include "base/arena.h"
#include "case/units.h"
#include "geo/gdal_session.h"

typedef enum { PART_U, PART_V, PART_SPEED, PART_DIRECTION, PART_TEMPERATURE, PART_CLOUD } Part;
enum { PART_COUNT = PART_CLOUD + 1 };

typedef struct {
    GDALRasterBandH band;
    const char *path;
    Part part;
    double time, height;
    Conversion to_si;
    bool along_grid; // u and v follow the file's axes, not true east and north
} Band;

// Starts as {.arena = arena}. Use it between gdal_begin and gdal_end.
typedef struct {
    Arena *arena;
    Band *bands;
    size_t count;
    GDALDatasetH *datasets;
    size_t dataset_count;
} Catalogue;

Status catalogue_add_file(Catalogue *catalogue, const char *path);
void catalogue_close(Catalogue *catalogue);
