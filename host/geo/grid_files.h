// Grids that GDAL does not read, or cannot place. Each becomes a dataset in memory.
#pragma once

#include "base/arena.h"
#include "geo/gdal_session.h"

// The centres of a grid's cells along one axis.
typedef struct {
    double first, step;
    size_t size;
} GridAxis;

// `values` are row by row, with NaN for gaps.
Status grid_in_memory(int columns, int rows, const double transform[6], GDALDataType type,
                      void *values, GDALDatasetH *dataset);
Status grid_dataset(const GridAxis axes[2], double *values, GDALDatasetH *dataset);

// GeoClaw's topography types 2 and 3.
Status geoclaw_open(const char *path, GDALDatasetH *dataset);
// A NetCDF variable whose axes lack the attributes that GDAL looks for, or that has x before y. It
// replaces `*dataset`.
Status netcdf_place(const char *path, bool x_first, GDALDatasetH *dataset);
