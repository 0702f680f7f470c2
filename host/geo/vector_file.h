// The layers of a vector file, or of all those in an archive.
#pragma once

#include <ogr_api.h>

#include "base/arena.h"
#include "geo/gdal_session.h"

typedef struct {
    const char *path;
    const char *layer;    // every one if this is NULL; in a drawing, one of the drawing's layers
    const char *encoding; // of a shapefile's text; may be NULL
} VectorSource;

typedef Status LayerVisitor(void *context, GDALDatasetH dataset, OGRLayerH layer);

Status vector_file_each_layer(VectorSource source, LayerVisitor *visit, void *context);
// NULL at the end of the layer, with a warning if that comes early.
OGRFeatureH vector_file_next(const char *path, OGRLayerH layer);
bool vector_file_has_format(GDALDatasetH dataset, const char *driver);
