// One map as a GeoTIFF.
#include <math.h>

#include "export/gis_file.h"
#include "export/map_raster.h"
#include "geo/crs.h"

// GIS programs look for longitudes from -180 to 180. A map across that meridian stays in one piece.
static void wrap_longitudes(GDALDatasetH raster) {
    double transform[6];
    GDALGetGeoTransform(raster, transform);
    transform[0] -= 360 * floor((transform[0] + 180) / 360 + 1e-12);
    GDALSetGeoTransform(raster, transform);
}

static Status copy_to_file(GisFile *gis, const ResultGrid *grid, const Section *map,
                           GDALDatasetH raster) {
    const char *crs = result_grid_crs(&gis->export->dataset, grid);
    if (crs) {
        TRY(crs_parse(gis->export->arena, crs, &crs));
        GDALSetProjection(raster, crs);
    }
    if (grid->on_sphere)
        wrap_longitudes(raster);
    GDALRasterBandH band = GDALGetRasterBand(raster, 1);
    GDALSetRasterNoDataValue(band, NAN);
    GDALSetRasterUnitType(band, map->units);
    GDALSetDescription(band, map->name);
    gis->file = GDALCreateCopy(GDALGetDriverByName("GTiff"), gis->name, raster, 0,
                               (char *[]){"COMPRESS=DEFLATE", NULL}, NULL, NULL);
    return gis->file ? OK : gis_file_cannot_write(gis);
}

static Status write_geotiff(GisFile *gis) {
    ResultGrids grids;
    Section *map = NULL;
    GDALDatasetH raster = NULL;
    TRY(map_raster_read(gis->export, false, &grids, &map));
    if (grids.count > 1 && !*grids.items->name)
        warning("%s has the cells of the outermost grid; for those of a nest, give a name such as "
                "--var %s%s",
                gis->export->path, grids.items[grids.count - 1].prefix, grids.quantity);
    Status status = map_raster_make(grids.items, map->values, &raster);
    if (status == OK)
        status = copy_to_file(gis, grids.items, map, raster);
    if (raster)
        GDALClose(raster);
    return status;
}

Status export_geotiff(const Export *export) { return gis_file_write(export, write_geotiff); }
