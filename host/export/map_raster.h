// A result's maps as GDAL's rasters.
#pragma once

#include "export/export.h"
#include "geo/gdal_session.h"
#include "output/result_grids.h"

// Reads the chosen map into `maps`. With `with_nests`, one follows for each of the nests in
// `grids`.
Status map_raster_read(const Export *export, bool with_nests, ResultGrids *grids, Section **maps);
// A raster in memory of values on a grid, south to north. The caller closes it if it is not NULL.
Status map_raster_make(const ResultGrid *grid, double *values, GDALDatasetH *raster);
