// Brackets every use of GDAL, which would otherwise print its errors and reach the network.
#pragma once

#include <gdal.h>

#include "base/arena.h"

void gdal_begin(void);
// Returns the status that it is given.
Status gdal_end(Status status);

// Opens a file as GDAL_OF_RASTER or GDAL_OF_VECTOR. Only files on disk that hold their own data.
// Do not ask the dataset for overviews: a side-car file can name them by a URL.
Status gdal_open(const char *path, unsigned kind, GDALDatasetH *dataset);

// The same in two steps, for an archive that holds several: the names that GDAL knows them by, and
// then each. What is unpacked stays in memory until the outermost gdal_end.
typedef struct {
    const char **items;
    size_t count;
} GdalNames;
Status gdal_unpack(Arena *arena, const char *path, unsigned kind, GdalNames *names);
Status gdal_open_unpacked(const char *path, const char *name, unsigned kind, GDALDatasetH *dataset);
