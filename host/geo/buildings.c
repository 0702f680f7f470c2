// Building footprints as prisms. Each reaches down through the ground, and up to its height above
// the mean ground at its corners. Courtyards are solid.
#include "geo/buildings.h"

#include <cpl_conv.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

#include "base/text.h"
#include "case/units.h"
#include "geo/crs.h"
#include "geo/gdal_session.h"
#include "geo/outline.h"

const Setting buildings_settings[] = {
    {PATH(BuildingsSettings, file), .required = true, .shorthand = true,
     .help = "Footprints, in any vector format that GDAL reads"},
    {TEXT(BuildingsSettings, attribute), .fallback = "height",
     .help = "The attribute that holds the height above the ground"},
    {NUMBER(BuildingsSettings, height, "m"), POSITIVE, .help = "Height of buildings that lack one"},
    {0}};

typedef struct {
    size_t first, count;
    double height, id;
} Footprint;

typedef struct {
    Arena *arena;
    const BuildingsSettings *settings;
    double *x, *y;
    size_t corner_count;
    Footprint *footprints;
    size_t count, mended;
    bool is_mending;
} Footprints;

static Status collect_outlines(Footprints *all, OGRGeometryH geometry, double height);

static OGRGeometryH largest_polygon(OGRGeometryH geometry) {
    if (wkbFlatten(OGR_G_GetGeometryType(geometry)) == wkbPolygon)
        return geometry;
    OGRGeometryH largest = NULL;
    for (int k = 0; k < OGR_G_GetGeometryCount(geometry); k++) {
        OGRGeometryH part = largest_polygon(OGR_G_GetGeometryRef(geometry, k));
        if (part && (!largest || OGR_G_Area(part) > OGR_G_Area(largest)))
            largest = part;
    }
    return largest;
}

// Digitised outlines often overshoot a corner, which leaves a small loop. Anything more is refused,
// with the message that outline_check has left.
static Status collect_without_loops(Footprints *all, OGRGeometryH crossed, double height) {
    const double least_share = 0.95;
    OGRGeometryH parts = all->is_mending ? NULL : OGR_G_MakeValid(crossed);
    OGRGeometryH body = parts ? largest_polygon(parts) : NULL;
    Status status = SPINDRIFT_BAD_INPUT;
    if (body && OGR_G_Area(body) >= least_share * OGR_G_Area(parts)) {
        all->is_mending = true;
        status = collect_outlines(all, body, height);
        all->is_mending = false;
        all->mended++;
    }
    OGR_G_DestroyGeometry(parts);
    return status;
}

static Status collect_outlines(Footprints *all, OGRGeometryH geometry, double height) {
    int parts = geometry ? OGR_G_GetGeometryCount(geometry) : 0;
    if (parts == 0 || wkbFlatten(OGR_G_GetGeometryType(geometry)) != wkbPolygon) {
        for (int k = 0; k < parts; k++)
            TRY(collect_outlines(all, OGR_G_GetGeometryRef(geometry, k), height));
        return OK;
    }
    OGRGeometryH ring = OGR_G_GetGeometryRef(geometry, 0);
    Footprint footprint = {all->corner_count, (size_t)OGR_G_GetPointCount(ring), .height = height};
    for (int k = 0; k < (int)footprint.count; k++) {
        size_t same_count = all->corner_count;
        TRY_APPEND(all->arena, all->x, same_count, OGR_G_GetX(ring, k));
        TRY_APPEND(all->arena, all->y, all->corner_count, OGR_G_GetY(ring, k));
    }
    if (footprint.count > 0 && outline_check(all->x + footprint.first, all->y + footprint.first,
                                             footprint.count, OUTLINE_MAY_TOUCH) != OK) {
        all->corner_count = footprint.first;
        return collect_without_loops(all, geometry, height);
    }
    if (OGR_G_Area(geometry) > 0)
        TRY_APPEND(all->arena, all->footprints, all->count, footprint);
    else
        all->corner_count = footprint.first;
    return OK;
}

// An attribute that numbers the features, or else GDAL's own number.
static double feature_id(OGRFeatureH feature) {
    static const char *const names[] = {"building_id", "id", "osm_id", "osm_way_id", "objectid"};
    double id = 0;
    for (size_t k = 0; k < COUNT_OF(names); k++) {
        int field = OGR_F_GetFieldIndex(feature, names[k]);
        if (field >= 0 && text_to_number(OGR_F_GetFieldAsString(feature, field), &id))
            return id;
    }
    return (double)OGR_F_GetFID(feature);
}

static Status collect_feature(Footprints *all, OGRFeatureH feature) {
    const BuildingsSettings *settings = all->settings;
    OGRGeometryH geometry = OGR_F_GetGeometryRef(feature);
    if (!geometry || OGR_G_GetDimension(geometry) < 2)
        return OK;
    double height = settings->height;
    int field = OGR_F_GetFieldIndex(feature, settings->attribute);
    long long id = OGR_F_GetFID(feature);
    if (field >= 0 && OGR_F_IsFieldSetAndNotNull(feature, field) &&
        units_parse(OGR_F_GetFieldAsString(feature, field), "m", &height) != OK)
        return BAD_INPUT("%s: feature %lld: %s", settings->file, id, spindrift_message());
    if (!(height > 0) && isnan(height = settings->height))
        return BAD_INPUT("%s: feature %lld has no \"%s\" above 0. Name another with \"attribute\", "
                         "or give a \"height\"",
                         settings->file, id, settings->attribute);
    size_t first = all->count;
    Status status = collect_outlines(all, geometry, height);
    for (size_t k = first; k < all->count; k++)
        all->footprints[k].id = feature_id(feature);
    if (status == SPINDRIFT_BAD_INPUT)
        set_message("%s: feature %lld: %s", settings->file, id, spindrift_message());
    return status;
}

static Status project(const Footprints *all, size_t first, OGRSpatialReferenceH stated,
                      const char *crs) {
    size_t count = all->corner_count - first;
    if (!stated || count == 0)
        return OK;
    if (!crs) {
        // GeoJSON claims degrees even for plain metres, so judge by the size of a building.
        double size = 0;
        Footprint last = all->footprints[all->count - 1];
        for (size_t k = last.first; k < last.first + last.count; k++)
            size =
                fmax(size, hypot(all->x[k] - all->x[last.first], all->y[k] - all->y[last.first]));
        if (OSRIsGeographic(stated) && size < 0.01)
            return BAD_INPUT(
                "%s: footprints in degrees need \"crs\", or a terrain that has a coordinate system",
                all->settings->file);
        return OK;
    }
    char *wkt = NULL;
    OSRExportToWkt(stated, &wkt);
    Status status = crs_transform(wkt ? wkt : "", crs, count, all->x + first, all->y + first);
    CPLFree(wkt);
    return status;
}

static Status collect_layer(Footprints *all, OGRLayerH layer, const char *crs) {
    size_t first = all->corner_count;
    for (OGRFeatureH feature; (feature = OGR_L_GetNextFeature(layer));) {
        Status status = collect_feature(all, feature);
        OGR_F_Destroy(feature);
        TRY(status);
    }
    return project(all, first, OGR_L_GetSpatialRef(layer), crs);
}

static Status collect_file(Footprints *all, const char *crs) {
    GDALDatasetH dataset = NULL;
    gdal_begin();
    Status status = gdal_open(all->settings->file, GDAL_OF_VECTOR, &dataset);
    for (int k = 0; status == OK && k < GDALDatasetGetLayerCount(dataset); k++)
        status = collect_layer(all, GDALDatasetGetLayer(dataset, k), crs);
    if (dataset)
        GDALClose(dataset);
    return gdal_end(status);
}

Status shapes_add_buildings(Arena *arena, const BuildingsSettings *settings, ShapeSet *set) {
    Footprints all = {.arena = arena, .settings = settings};
    TRY(collect_file(&all, set->terrain ? set->terrain->crs : NULL));
    if (all.count == 0)
        return BAD_INPUT("%s: there are no polygons in this file", settings->file);
    if (all.mended > 0)
        warning("%s: %zu outlines cross themselves in small loops, which are left out",
                settings->file, all.mended);
    for (size_t k = 0; k < all.count; k++) {
        Footprint footprint = all.footprints[k];
        const double *x = all.x + footprint.first, *y = all.y + footprint.first;
        double ground = 0;
        for (size_t corner = 1; set->terrain && corner < footprint.count; corner++)
            ground +=
                terrain_height(set->terrain, x[corner], y[corner]) / (double)(footprint.count - 1);
        TRY(shapes_add_prism(arena, x, y, footprint.count, -INFINITY, ground + footprint.height,
                             set));
        TRY_APPEND(arena, set->footprint_ids, set->footprint_count, footprint.id);
    }
    return OK;
}
