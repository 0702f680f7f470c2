#include "export/gis_file.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "export/export_file.h"
#include "geo/crs.h"
#include "geo/map_grid.h"

Status gis_file_cannot_write(const GisFile *gis) {
    return BAD_INPUT("%s: cannot write: %s", gis->export->path, CPLGetLastErrorMsg());
}

static Status save(const GisFile *gis) {
    vsi_l_offset size = 0;
    const GByte *bytes = VSIGetMemFileBuffer(gis->name, &size, false);
    FILE *file = NULL;
    TRY_MEMORY(bytes);
    TRY(export_open(gis->export->path, &file));
    fwrite(bytes, 1, (size_t)size, file);
    return export_close(gis->export->path, file);
}

// The file is made in memory, since some of GDAL's drivers do not notice a full disk.
Status gis_file_write(const Export *export, Status (*write)(GisFile *)) {
    const char *folder = arena_format(export->arena, "/vsimem/spindrift-%p", (const void *)export);
    TRY_MEMORY(folder);
    GisFile gis = {export, .name = arena_format(export->arena, "%s/export%s", folder,
                                                strrchr(export->path, '.'))};
    TRY_MEMORY(gis.name);
    gdal_begin();
    Status status = write(&gis);
    CPLErrorReset();
    if (gis.layer && GDALDatasetTestCapability(gis.file, ODsCTransactions))
        GDALDatasetCommitTransaction(gis.file);
    if (gis.file)
        GDALClose(gis.file);
    if (status == OK && CPLGetLastErrorType() >= CE_Failure)
        status = gis_file_cannot_write(&gis);
    if (status == OK)
        status = save(&gis);
    VSIRmdirRecursive(folder);
    OGR_GeomTransformer_Destroy(gis.wrapping);
    OCTDestroyCoordinateTransformation(gis.to_earth);
    OSRRelease(gis.source);
    OSRRelease(gis.earth);
    return gdal_end(status);
}

static Status make_reference(Arena *arena, const char *crs, OGRSpatialReferenceH *reference) {
    TRY(crs_parse(arena, crs, &crs));
    TRY_MEMORY(*reference = OSRNewSpatialReference(crs));
    OSRSetAxisMappingStrategy(*reference, OAMS_TRADITIONAL_GIS_ORDER);
    return OK;
}

static Status prepare_wrapping(GisFile *gis) {
    TRY(make_reference(gis->export->arena, CRS_LONGITUDE_LATITUDE, &gis->earth));
    if (!(gis->to_earth = OCTNewCoordinateTransformation(gis->source, gis->earth)))
        return gis_file_cannot_write(gis);
    TRY_MEMORY(gis->wrapping =
                   OGR_GeomTransformer_Create(gis->to_earth, (char *[]){"WRAPDATELINE=YES", NULL}));
    return OK;
}

Status gis_file_add_layer(GisFile *gis, const char *name, const ResultGrid *grid,
                          OGRwkbGeometryType type) {
    const char *path = gis->export->path, *crs = result_grid_crs(&gis->export->dataset, grid);
    bool is_kml = text_ends_with(path, ".kml"), is_package = text_ends_with(path, ".gpkg");
    gis->on_sphere = grid->on_sphere;
    if (is_kml && !crs)
        return BAD_INPUT("%s: KML needs a place on Earth, but the case had no coordinate system",
                         path);
    if (crs)
        TRY(make_reference(gis->export->arena, crs, &gis->source));
    if (crs && !is_package && !gis->on_sphere)
        TRY(prepare_wrapping(gis));
    if (!crs && !is_package)
        warning("%s: the case had no coordinate system, so this holds its own x and y, which GIS "
                "programs will take for degrees",
                path);
    if (!crs && is_package) // the name under which a GeoPackage holds plain metres
        TRY_MEMORY(gis->source = OSRNewSpatialReference(
                       "LOCAL_CS[\"Undefined Cartesian SRS\",UNIT[\"metre\",1]]"));
    gis->file = GDALCreate(GDALGetDriverByName(is_kml       ? "KML"
                                               : is_package ? "GPKG"
                                                            : "GeoJSON"),
                           gis->name, 0, 0, 0, GDT_Unknown, NULL);
    // RFC 7946 fixes the way that rings turn, on which web maps rely.
    char *options[] = {crs && !is_kml && !is_package ? "RFC7946=YES" : NULL, NULL};
    if (gis->file)
        gis->layer = GDALDatasetCreateLayer(gis->file, name, gis->earth ? gis->earth : gis->source,
                                            type, options);
    if (!gis->layer)
        return gis_file_cannot_write(gis);
    if (GDALDatasetTestCapability(gis->file,
                                  ODsCTransactions)) // or each feature waits for the disk
        GDALDatasetStartTransaction(gis->file, false);
    return OK;
}

Status gis_file_add_field(const GisFile *gis, const char *name, OGRFieldType type) {
    if (OGR_FD_GetFieldIndex(OGR_L_GetLayerDefn(gis->layer), name) >= 0)
        return OK; // KML has its Name already
    OGRFieldDefnH field = OGR_Fld_Create(name, type);
    OGRErr error = OGR_L_CreateField(gis->layer, field, true);
    OGR_Fld_Destroy(field);
    return error == OGRERR_NONE ? OK : gis_file_cannot_write(gis);
}

static void move_points(OGRGeometryH geometry, void (*move)(double at[2], double by), double by) {
    int parts = OGR_G_GetGeometryCount(geometry);
    for (int k = 0; k < parts; k++)
        move_points(OGR_G_GetGeometryRef(geometry, k), move, by);
    for (int k = 0; parts == 0 && !OGR_G_IsEmpty(geometry) && k < OGR_G_GetPointCount(geometry);
         k++) {
        double at[2] = {OGR_G_GetX(geometry, k), OGR_G_GetY(geometry, k)};
        move(at, by);
        OGR_G_SetPoint_2D(geometry, k, at[0], at[1]);
    }
}

static void move_east(double at[2], double degrees) { at[0] += degrees; }

// Lambert's cylindrical projection, which keeps areas.
static void project_equal_area(double at[2], double radius) {
    at[0] = radius * at[0] * M_PI / 180;
    at[1] = radius * sin(at[1] * M_PI / 180);
}

double gis_file_area(const GisFile *gis, OGRGeometryH geometry) {
    OGRGeometryH flat = OGR_G_Clone(geometry);
    if (gis->on_sphere)
        move_points(flat, project_equal_area, EARTH_RADIUS);
    double area = OGR_G_Area(flat);
    OGR_G_DestroyGeometry(flat);
    return area;
}

OGRGeometryH gis_rectangle(const double min[2], const double max[2]) {
    OGRGeometryH rectangle = OGR_G_CreateGeometry(wkbPolygon),
                 ring = OGR_G_CreateGeometry(wkbLinearRing);
    for (int k = 0; k <= 4; k++)
        OGR_G_AddPoint_2D(ring, k == 1 || k == 2 ? max[0] : min[0],
                          k == 2 || k == 3 ? max[1] : min[1]);
    OGR_G_AddGeometryDirectly(rectangle, ring);
    return rectangle;
}

void gis_add_polygons(OGRGeometryH polygons, OGRGeometryH geometry) {
    if (wkbFlatten(OGR_G_GetGeometryType(geometry)) != wkbPolygon)
        for (int k = 0; k < OGR_G_GetGeometryCount(geometry); k++)
            gis_add_polygons(polygons, OGR_G_GetGeometryRef(geometry, k));
    else if (!OGR_G_IsEmpty(geometry))
        OGR_G_AddGeometry(polygons, geometry);
}

// A copy with longitudes from -180 to 180, cut in two if it crosses that meridian. NULL on failure.
static OGRGeometryH wrap_longitudes(OGRGeometryH geometry) {
    OGREnvelope box;
    OGR_G_GetEnvelope(geometry, &box);
    double shift = -360 * floor((box.MinX + 180) / 360);
    OGRGeometryH moved = OGR_G_Clone(geometry);
    move_points(moved, move_east, shift);
    if (box.MaxX + shift <= 180)
        return moved;
    OGRGeometryH halves = OGR_G_CreateGeometry(wkbMultiPolygon),
                 world = gis_rectangle((double[]){-180, -91}, (double[]){180, 91});
    for (int side = 0; side < 2 && halves; side++) {
        OGRGeometryH half = OGR_G_Intersection(moved, world);
        if (half)
            gis_add_polygons(halves, half);
        else
            OGR_G_DestroyGeometry(halves), halves = NULL;
        OGR_G_DestroyGeometry(half);
        move_points(moved, move_east, -360);
    }
    OGR_G_DestroyGeometry(world);
    OGR_G_DestroyGeometry(moved);
    return halves;
}

Status gis_file_add_feature(const GisFile *gis, OGRFeatureH feature, OGRGeometryH geometry) {
    OGRGeometryH placed = gis->on_sphere  ? wrap_longitudes(geometry)
                          : gis->wrapping ? OGR_GeomTransformer_Transform(gis->wrapping, geometry)
                                          : OGR_G_Clone(geometry);
    if (placed && OGR_L_GetGeomType(gis->layer) == wkbMultiPolygon)
        placed = OGR_G_ForceToMultiPolygon(placed);
    bool written = placed && OGR_F_SetGeometryDirectly(feature, placed) == OGRERR_NONE &&
                   OGR_L_CreateFeature(gis->layer, feature) == OGRERR_NONE;
    OGR_F_Destroy(feature);
    return written ? OK : gis_file_cannot_write(gis);
}
