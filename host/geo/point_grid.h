// Tables of x, y and a value, as rasters. GDAL's XYZ driver refuses most that people have.
#pragma once

#include "geo/gdal_session.h"
#include "geo/raster.h"

// Makes a dataset in memory. `in_metres` is whether the header says that of x.
Status point_grid_open(RasterSource source, GDALDatasetH *dataset, bool *in_metres);
