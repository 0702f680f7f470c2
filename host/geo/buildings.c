// Building footprints as prisms. Each reaches down through the ground, and up to its height above
// the mean ground at its corners. Courtyards are solid.
#include "geo/buildings.h"

#include <cpl_conv.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>
#include <string.h>
#include <strings.h>

#include "base/foreign_formats.h"
#include "base/taken.h"
#include "base/text.h"
#include "case/table.h"
#include "geo/building_tags.h"
#include "geo/crs.h"
#include "geo/outline.h"
#include "geo/vector_file.h"

const Setting buildings_settings[] = {
    {PATH(BuildingsSettings, file), .required = true, .shorthand = true,
     .help = "Footprints, in any vector format that GDAL reads"},
    {TEXT(BuildingsSettings, attribute), .fallback = "height",
     .help = "The attribute that holds the height above the ground"},
    {NUMBER(BuildingsSettings, height, "m"), POSITIVE, .help = "Height of buildings that lack one"},
    {TEXT(BuildingsSettings, unit), .help = "Unit of the attribute, such as ft; by default metres"},
    {TEXT(BuildingsSettings, layer), .help = "The layer to read; by default all"},
    {TEXT(BuildingsSettings, encoding), .help = "Of a shapefile that does not state its own"},
    {0}};

static const double tallest_building = 900; // m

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
    const char *crs;
    bool takes_lines; // closed ones, as a drawing has in place of polygons
    size_t closed_lines, not_buildings, without_height, bad, unreadable, aloft, with_holes;
    char first_fault[400]; // of those that are bad
    Suggestion layers;     // that gave footprints
    size_t layer_count;
    Suggestion unused; // attributes of the first such layer
    char rival[64];    // one of them that seems to tell of the height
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
    all->with_holes += parts > 1;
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

// NULL for what encloses no area.
static OGRGeometryH make_area(Footprints *all, OGRGeometryH stored) {
    OGRGeometryH straight = stored ? OGR_G_GetLinearGeometry(stored, 0, NULL) : NULL;
    if (!straight || OGR_G_GetDimension(straight) == 2)
        return straight;
    int count = wkbFlatten(OGR_G_GetGeometryType(straight)) == wkbLineString
                    ? OGR_G_GetPointCount(straight)
                    : 0;
    bool is_closed = count > 3 && OGR_G_GetX(straight, 0) == OGR_G_GetX(straight, count - 1) &&
                     OGR_G_GetY(straight, 0) == OGR_G_GetY(straight, count - 1);
    all->closed_lines += is_closed;
    if (is_closed && all->takes_lines)
        return OGR_G_ForceToPolygon(straight);
    OGR_G_DestroyGeometry(straight);
    return NULL;
}

static Status collect_building(Footprints *all, OGRFeatureH feature, OGRGeometryH area,
                               bool is_osm) {
    const BuildingsSettings *settings = all->settings;
    long long id = OGR_F_GetFID(feature);
    double height = NAN;
    Status status = building_tags_height(feature, settings, is_osm, &height);
    if (status != OK && !is_osm && isnan(settings->height))
        return BAD_INPUT("%s: feature %lld: %s. Mend it, or give a \"height\" to take its place",
                         settings->file, id, spindrift_message());
    if (status != OK && all->unreadable++ == 0)
        warning("%s: feature %lld: %s. It and any like it are taken to have no \"%s\"",
                settings->file, id, spindrift_message(), settings->attribute);
    all->aloft += building_tags_leave_ground_open(feature);
    all->without_height += isnan(height) != 0;
    if (isnan(height) && isnan(height = settings->height)) {
        TRY(foreign_file_refuse(settings->file));
        return BAD_INPUT("%s: feature %lld has no \"%s\" above 0. Name another with \"attribute\", "
                         "or give a \"height\"",
                         settings->file, id, settings->attribute);
    }
    size_t first = all->count;
    status = collect_outlines(all, area, height);
    for (size_t k = first; k < all->count; k++)
        all->footprints[k].id = feature_id(feature);
    if (status == SPINDRIFT_BAD_INPUT && all->bad++ == 0)
        snprintf(all->first_fault, sizeof all->first_fault, "feature %lld: %.300s", id,
                 spindrift_message());
    return status == SPINDRIFT_BAD_INPUT ? OK : status;
}

static Status collect_feature(Footprints *all, OGRFeatureH feature, bool is_osm) {
    OGRGeometryH area = make_area(all, OGR_F_GetGeometryRef(feature));
    bool is_building = area && building_tags_mark_one(feature, is_osm);
    all->not_buildings += area && !is_building;
    Status status = is_building ? collect_building(all, feature, area, is_osm) : OK;
    OGR_G_DestroyGeometry(area);
    return status;
}

static bool could_be_degrees(const Footprints *all, size_t first) {
    for (size_t k = first; k < all->corner_count; k++)
        if (!(fabs(all->x[k]) <= 360 && fabs(all->y[k]) <= 90))
            return false;
    return true;
}

static Status project(const Footprints *all, size_t first, OGRSpatialReferenceH stated) {
    const char *crs = all->crs, *path = all->settings->file;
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
    if (OSRIsLocal(stated))
        return OK;
    if (OSRIsGeographic(stated) && !could_be_degrees(all, first)) {
        warning("%s: it claims degrees, as GeoJSON does that names no system, but its coordinates "
                "cannot be. They are taken as those of the case",
                path);
        return OK;
    }
    if (OSRIsProjected(stated) && OSRGetLinearUnits(stated, NULL) < 0.9 &&
        !building_height_unit(all->settings) && all->without_height < all->count)
        warning("%s: its map is in feet, but its heights have no unit and are taken as metres. "
                "Beside \"file\", add \"unit: ft\" or \"unit: m\"",
                path);
    char *wkt = NULL;
    OSRExportToWkt(stated, &wkt);
    Status status = crs_transform(wkt ? wkt : "", crs, count, all->x + first, all->y + first);
    CPLFree(wkt);
    if (status != OK)
        set_message("%s: %s", path, spindrift_message());
    return status;
}

static void list_unused(Footprints *all, OGRLayerH layer) {
    OGRFeatureDefnH fields = OGR_L_GetLayerDefn(layer);
    for (int k = 0; k < OGR_FD_GetFieldCount(fields); k++) {
        const char *name = OGR_Fld_GetNameRef(OGR_FD_GetFieldDefn(fields, k));
        if (strcasecmp(name, all->settings->attribute) == 0)
            continue;
        suggestion_consider(&all->unused, name);
        bool is_unit = table_names_match(name, "height unit") || table_names_match(name, "unit") ||
                       table_names_match(name, "height units") || table_names_match(name, "units");
        bool is_height = text_mentions(name, ALIASES("height", "hgt", "hoehe", "hauteur", "floors",
                                                     "levels", "storeys", "stories"));
        if (is_unit ? all->without_height < all->count && !building_height_unit(all->settings)
                    : is_height && all->without_height >= all->count &&
                          !node_member(all->settings->node, "attribute"))
            snprintf(all->rival, sizeof all->rival, "%s", name);
    }
}

static Status collect_layer(void *context, GDALDatasetH dataset, OGRLayerH layer) {
    Footprints *all = context;
    size_t first = all->corner_count;
    bool is_osm = vector_file_has_format(dataset, "OSM") ||
                  (OGR_L_FindFieldIndex(layer, "other_tags", true) >= 0 &&
                   OGR_L_FindFieldIndex(layer, "building", true) >= 0);
    if (vector_file_has_format(dataset, "OSM") &&
        strcmp(OGR_L_GetName(layer), "multipolygons") != 0)
        return OK;
    for (OGRFeatureH feature; (feature = vector_file_next(all->settings->file, layer));) {
        Status status = collect_feature(all, feature, is_osm);
        OGR_F_Destroy(feature);
        TRY(status);
    }
    if (all->corner_count > first) {
        suggestion_consider(&all->layers, OGR_L_GetName(layer));
        if (all->layer_count++ == 0 && !is_osm)
            list_unused(all, layer);
    }
    return project(all, first, OGR_L_GetSpatialRef(layer));
}

static void note_footprints(const Footprints *all) {
    const BuildingsSettings *settings = all->settings;
    const char *unit = building_height_unit(settings);
    double low = INFINITY, high = 0;
    for (size_t k = 0; k < all->count; k++)
        low = fmin(low, all->footprints[k].height), high = fmax(high, all->footprints[k].height);
    taken_note(settings->file, "%zu footprints%s, from %s", all->count,
               all->takes_lines ? " as closed lines" : "", all->layers.known);
    taken_note(settings->file, "height: \"%s\" in %s, %g to %g m; %zu take the case's",
               settings->attribute, unit ? unit : "m", low, high, all->without_height);
    if (high > tallest_building)
        warning("%s: a building is %g m high; check the unit, and whether that marks a gap",
                settings->file, high);
    if (*all->unused.known)
        taken_note(settings->file, "not used: %s", all->unused.known);
    if (*all->rival)
        warning("%s: the attribute \"%s\" is ignored. Beside \"file\", \"attribute\" names the "
                "height and \"unit\" its unit",
                settings->file, all->rival);
    if (all->with_holes > 0)
        taken_note(settings->file, "not used: the courtyards of %zu footprints, which are solid",
                   all->with_holes);
    if (all->aloft > 0)
        warning("%s: %zu buildings are tagged as roofs or as starting above the ground, but are "
                "taken as solid down to it",
                settings->file, all->aloft);
    if (all->not_buildings > 0)
        taken_note(settings->file, "not used: %zu polygons that are not buildings",
                   all->not_buildings);
}

static Status collect_file(Footprints *all) {
    const BuildingsSettings *settings = all->settings;
    const char *path = settings->file;
    VectorSource source = {path, settings->layer, settings->encoding};
    TRY(vector_file_each_layer(source, collect_layer, all));
    if ((all->takes_lines = all->count + all->bad == 0 && all->closed_lines > 0))
        TRY(vector_file_each_layer(source, collect_layer, all));
    if (all->bad > 0 && all->bad >= all->count)
        return BAD_INPUT("%s: %s", path, all->first_fault);
    if (all->count == 0) {
        TRY(foreign_file_refuse(path));
        return BAD_INPUT("%s: there are no %s in this file", path,
                         all->not_buildings ? "buildings" : "polygons");
    }
    if (all->bad > 0)
        warning("%s: %s. It is left out (%zu in all)", path, all->first_fault, all->bad);
    if (all->closed_lines > 0 && !all->takes_lines)
        warning("%s: its polygons are the footprints, so %zu closed lines are left out", path,
                all->closed_lines);
    if (all->layer_count > 1)
        warning("%s: the polygons of all its layers are taken as buildings. Beside \"file\", "
                "\"layer\" can name one of: %s",
                path, all->layers.known);
    if (all->without_height >= all->count && node_member(settings->node, "attribute"))
        node_warning(settings->node, "attribute", "no footprint of %s has a \"%s\" above 0", path,
                     settings->attribute);
    note_footprints(all);
    return OK;
}

Status shapes_add_buildings(Arena *arena, const BuildingsSettings *settings, ShapeSet *set) {
    Footprints all = {.arena = arena,
                      .settings = settings,
                      .crs = set->terrain ? set->terrain->crs : NULL,
                      .layers.typed = "",
                      .unused.typed = ""};
    TRY(collect_file(&all));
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
