#include "geo/vector_file.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <string.h>

#include "base/text.h"

typedef struct {
    VectorSource source;
    LayerVisitor *visit;
    void *context;
    Suggestion names;
    bool found;
} Visit;

bool vector_file_has_format(GDALDatasetH dataset, const char *driver) {
    return strcmp(GDALGetDriverShortName(GDALGetDatasetDriver(dataset)), driver) == 0;
}

// To GDAL a drawing is one layer, in which each feature names its own.
static Status select_drawing_layer(Arena *arena, Visit *visit, OGRLayerH layer) {
    const char *wanted = visit->source.layer;
    char *escaped = CPLEscapeString(wanted, -1, CPLES_SQL);
    const char *filter = arena_format(arena, "Layer = '%s'", escaped);
    CPLFree(escaped);
    TRY_MEMORY(filter);
    OGR_L_SetAttributeFilter(layer, filter);
    visit->found |= OGR_L_GetFeatureCount(layer, true) > 0;
    OGR_L_ResetReading(layer);
    return OK;
}

static Status visit_layers(Arena *arena, Visit *visit, GDALDatasetH dataset) {
    const char *wanted = visit->source.layer;
    int count = GDALDatasetGetLayerCount(dataset);
    // Once asked for OpenStreetMap's points alone, GDAL no longer keeps what its polygons need.
    bool is_osm = vector_file_has_format(dataset, "OSM");
    for (int k = 0; k < count; k++) {
        OGRLayerH layer = GDALDatasetGetLayer(dataset, is_osm ? count - 1 - k : k);
        const char *name = arena_format(arena, "%s", OGR_L_GetName(layer));
        TRY_MEMORY(name);
        suggestion_consider(&visit->names, name);
        if (!wanted || strcmp(wanted, name) == 0)
            visit->found = true;
        else if (vector_file_has_format(dataset, "DXF"))
            TRY(select_drawing_layer(arena, visit, layer));
        else
            continue;
        // Or the features of the other layers pile up, until GDAL gives up.
        if (is_osm) {
            GDALDatasetResetReading(dataset);
            GDALDatasetExecuteSQL(dataset, CPLSPrintf("SET interest_layers = %s", name), NULL,
                                  NULL);
        }
        CPLErrorReset();
        TRY(visit->visit(visit->context, dataset, layer));
    }
    return OK;
}

static Status visit_files(Arena *arena, Visit *visit) {
    const char *path = visit->source.path;
    GdalNames names;
    TRY(gdal_unpack(arena, path, GDAL_OF_VECTOR, &names));
    for (size_t k = 0; k < names.count; k++) {
        GDALDatasetH dataset = NULL;
        TRY(gdal_open_unpacked(path, names.items[k], GDAL_OF_VECTOR, &dataset));
        Status status = visit_layers(arena, visit, dataset);
        GDALClose(dataset);
        TRY(status);
    }
    return visit->found || !visit->source.layer
               ? OK
               : BAD_INPUT("%s: there is no layer \"%s\" %s", path, visit->source.layer,
                           suggestion_advice(&visit->names));
}

Status vector_file_each_layer(VectorSource source, LayerVisitor *visit, void *context) {
    Arena arena = {0};
    Visit whole = {source, visit, context, .names.typed = source.layer ? source.layer : ""};
    gdal_begin();
    if (source.encoding)
        CPLSetThreadLocalConfigOption("SHAPE_ENCODING", source.encoding);
    Status status = visit_files(&arena, &whole);
    if (source.encoding)
        CPLSetThreadLocalConfigOption("SHAPE_ENCODING", NULL);
    arena_release(&arena);
    return gdal_end(status);
}

OGRFeatureH vector_file_next(const char *path, OGRLayerH layer) {
    CPLErrorReset();
    OGRFeatureH feature = OGR_L_GetNextFeature(layer);
    if (!feature && CPLGetLastErrorType() >= CE_Failure)
        warning("%s could not be read to its end: %s", path, CPLGetLastErrorMsg());
    return feature;
}
