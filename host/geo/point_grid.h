// Tables of x, y and a value, as rasters. GDAL's XYZ driver refuses most that people have.
#pragma once

#include "geo/gdal_session.h"
#include "geo/raster.h"

// What the header says.
typedef struct {
    bool has_length, is_in_feet; // as the unit of x
    double scale;                // that has brought the values to metres; 0 if they have no unit
} PointUnits;

// Makes a dataset in memory.
Status point_grid_open(RasterSource source, GDALDatasetH *dataset, PointUnits *units);
