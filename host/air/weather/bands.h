// Finds the wind, temperature and cloud among the bands of NetCDF and GRIB files.
#pragma once

#include "air/weather/field_names.h"
#include "geo/gdal_session.h"

typedef struct {
    GDALRasterBandH band; // NULL for a record at one point, whose `value` stands for all places
    const GriddedFileSettings *file;
    const char *name, *unit;
    BandPart part;
    double time, height, value;
    double issued; // the start of its forecast, if it says; else 0
    Conversion to_si;
    bool along_grid; // u and v follow the file's axes, not true east and north
    size_t order;    // of reading
} WeatherBand;

// Starts as {.arena = arena, .lon = ..., .lat = ...}. Use it between gdal_begin and gdal_end.
typedef struct {
    Arena *arena;
    double lon, lat; // where weather is wanted
    WeatherBand *bands;
    size_t count;
    GDALDatasetH *datasets;
    size_t dataset_count;
} BandCatalogue;

Status bands_add_file(BandCatalogue *catalogue, const GriddedFileSettings *file);
void bands_close(BandCatalogue *catalogue);
