// GDAL takes the last dimension of a NetCDF variable as x, whatever the file says. CF allows any
// order, and MATLAB and R often write x first.
#pragma once

#include "geo/gdal_session.h"

// Whether the file names another of a variable's dimensions than the last as x. `root` may be NULL.
bool netcdf_is_transposed(GDALGroupH root, const char *variable);
// The same for a variable that is open as a raster.
bool netcdf_raster_is_transposed(GDALDatasetH dataset, const char *variable);
