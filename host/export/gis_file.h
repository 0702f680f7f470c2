// A file that GDAL writes, and a layer of polygons in it.
#pragma once

#include <ogr_api.h>
#include <ogr_srs_api.h>

#include "export/export.h"
#include "geo/gdal_session.h"
#include "output/result_grids.h"

typedef struct {
    const Export *export;
    const char *name; // the path, as GDAL is given it
    GDALDatasetH file;
    OGRLayerH layer;
    OGRSpatialReferenceH source, earth;
    OGRCoordinateTransformationH to_earth;
    OGRGeomTransformerH wrapping; // the same, cutting areas at the 180th meridian
    bool on_sphere;
} GisFile;

// Calls `write` in a session of GDAL, and closes all that it left in the file.
Status gis_file_write(const Export *export, Status (*write)(GisFile *));
// With GDAL's reason.
Status gis_file_cannot_write(const GisFile *gis);

// Makes the file and its layer, by the extension. GeoJSON and KML hold longitudes and latitudes,
// and a GeoPackage the coordinates of the grid.
Status gis_file_add_layer(GisFile *gis, const char *name, const ResultGrid *grid,
                          OGRwkbGeometryType type);
Status gis_file_add_field(const GisFile *gis, const char *name, OGRFieldType type);
// Adds the feature with a copy of the geometry, which is in the grid's coordinates, and frees it.
Status gis_file_add_feature(const GisFile *gis, OGRFeatureH feature, OGRGeometryH geometry);
// In square metres.
double gis_file_area(const GisFile *gis, OGRGeometryH geometry);

// The caller frees it.
OGRGeometryH gis_rectangle(const double min[2], const double max[2]);
// Adds copies of the polygons in any geometry to a multipolygon.
void gis_add_polygons(OGRGeometryH polygons, OGRGeometryH geometry);
