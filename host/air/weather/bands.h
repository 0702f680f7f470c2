// Finds the wind, temperature and cloud among the bands of NetCDF and GRIB files.
#pragma once

#include "base/arena.h"
#include "case/units.h"
#include "geo/gdal_session.h"

typedef enum {
    BAND_PART_U,
    BAND_PART_V,
    BAND_PART_SPEED,
    BAND_PART_DIRECTION,
    BAND_PART_TEMPERATURE,
    BAND_PART_CLOUD
} BandPart;
enum { BAND_PART_COUNT = BAND_PART_CLOUD + 1 };

typedef struct {
    GDALRasterBandH band;
    const char *path;
    BandPart part;
    double time, height;
    Conversion to_si;
    bool along_grid; // u and v follow the file's axes, not true east and north
} WeatherBand;

// Starts as {.arena = arena}. Use it between gdal_begin and gdal_end.
typedef struct {
    Arena *arena;
    WeatherBand *bands;
    size_t count;
    GDALDatasetH *datasets;
    size_t dataset_count;
} BandCatalogue;

Status bands_add_file(BandCatalogue *catalogue, const char *path);
void bands_close(BandCatalogue *catalogue);
