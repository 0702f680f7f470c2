// Brackets every use of GDAL, which would otherwise print its errors.
#pragma once

#include <gdal.h>

#include "base/status.h"

void gdal_begin(void);
// Returns the status that it is given.
Status gdal_end(Status status);

// Needed before a dataset is created. Only the first call does any work.
void gdal_register_drivers(void);
// Opens a file as GDAL_OF_RASTER or GDAL_OF_VECTOR. Only files on disk: a case cannot name a URL.
Status gdal_open(const char *path, unsigned kind, GDALDatasetH *dataset);
