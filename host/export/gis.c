// Maps for GIS programs, through GDAL: rasters, and the areas above given levels.
#include <gdal_alg.h>
#include <math.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>
#include <string.h>

#include "base/files.h"
#include "base/text.h"
#include "export/export.h"
#include "geo/gdal_session.h"

enum { MOST_LEVELS = 32, DEFAULT_LEVELS = 4 };

typedef struct {
    const Export *export;
    const char *name, *crs; // the first is the path, as GDAL is given it
    Section map;
    double levels[MOST_LEVELS];
    size_t level_count;
    double range;        // of the values and the levels
    bool outlines_water; // then the map is 1 where wet and 0 where dry
    bool is_logarithmic; // then it is traced in its logarithm, as in pictures
    GDALDatasetH grid, scratch, file;
    OGRSpatialReferenceH source, earth;
    OGRCoordinateTransformationH to_earth;
    OGRGeomTransformerH wrapping; // the same, cutting areas at the 180th meridian
} Writing;

static Status cannot_write(const Writing *writing) {
    return BAD_INPUT("%s: cannot write: %s", writing->export->path, CPLGetLastErrorMsg());
}

static Status read_map(Writing *writing) {
    const Export *export = writing->export;
    Selection selection = export->selection;
    TRY_MEMORY(writing->name = file_on_disk(export->arena, export->path));
    TRY(selection_read(&export->dataset, false, &selection, &writing->map));
    const Coordinate *axes = writing->map.axes;
    if (writing->map.rank != 2 || !text_ends_with(axes[0].name, "y") ||
        !text_ends_with(axes[1].name, "x") || axes[0].length < 2 || axes[1].length < 2)
        return BAD_INPUT("%s: %s is not a map over x and y; export a line or a series as .csv, and "
                         "any field as .pvd",
                         export->dataset.path, writing->map.name);
    double step[2];
    for (int a = 0; a < 2; a++) {
        step[a] =
            (axes[a].values[axes[a].length - 1] - axes[a].values[0]) / (double)(axes[a].length - 1);
        if (fabs(axes[a].values[1] - axes[a].values[0] - step[a]) > 1e-4 * step[a])
            return BAD_INPUT(
                "%s: its cells are stretched, which a raster cannot hold; export a .pvd",
                export->dataset.path);
    }
    TRY_MEMORY(writing->grid = GDALCreate(GDALGetDriverByName("MEM"), "", (int)axes[1].length,
                                          (int)axes[0].length, 1, GDT_Float32, NULL));
    GDALSetGeoTransform(writing->grid,
                        (double[]){axes[1].values[0] - step[1] / 2, step[1], 0,
                                   axes[0].values[axes[0].length - 1] + step[0] / 2, 0, -step[0]});
    writing->crs = dataset_text(&export->dataset, "crs", "crs_wkt");
    if (writing->crs)
        GDALSetProjection(writing->grid, writing->crs);
    return OK;
}

static Status fill_grid(const Writing *writing, double *values) {
    const Section *map = &writing->map;
    int columns = (int)map->axes[1].length, rows = (int)map->axes[0].length;
    TRY_MEMORY(GDALRasterIOEx(GDALGetRasterBand(writing->grid, 1), GF_Write, 0, 0, columns, rows,
                              values + map->count - columns, columns, rows, GDT_Float64, 0,
                              -(GSpacing)sizeof(double) * columns, NULL) == CE_None);
    return OK;
}

static Status write_geotiff(Writing *writing) {
    TRY(fill_grid(writing, writing->map.values));
    GDALRasterBandH band = GDALGetRasterBand(writing->grid, 1);
    GDALSetRasterNoDataValue(band, NAN);
    GDALSetRasterUnitType(band, writing->map.units);
    GDALSetDescription(band, writing->map.name);
    writing->file = GDALCreateCopy(GDALGetDriverByName("GTiff"), writing->name, writing->grid, 0,
                                   (char *[]){"COMPRESS=DEFLATE", NULL}, NULL, NULL);
    return writing->file ? OK : cannot_write(writing);
}

static Status parse_levels(Writing *writing) {
    for (const char *rest = writing->export->levels; writing->level_count < MOST_LEVELS; rest++) {
        rest = text_scan_number(rest, &writing->levels[writing->level_count++]);
        if (rest && !*rest)
            return OK;
        if (!rest || *rest != ',')
            break;
    }
    return BAD_INPUT("--levels %s: write up to %d numbers with commas between",
                     writing->export->levels, MOST_LEVELS);
}

// By default the outline of water, powers of ten for a concentration, and else even steps.
static Status choose_levels(Writing *writing, double low, double high) {
    const char *style = dataset_text(&writing->export->dataset, writing->map.name, "plot_style");
    bool is_logarithmic = writing->is_logarithmic =
        style && (strcmp(style, "logarithmic") == 0 || strcmp(style, "isopleths") == 0);
    if (writing->export->levels)
        return parse_levels(writing);
    bool is_water = writing->outlines_water =
        style && (strcmp(style, "water") == 0 || strcmp(style, "surface") == 0);
    writing->level_count = !(low <= high) ? 0 : is_water ? 1 : DEFAULT_LEVELS;
    for (size_t k = 0; k < writing->level_count; k++)
        writing->levels[k] = is_water ? 0.5
                             : is_logarithmic && high > 0
                                 ? pow(10, floor(log10(high)) + 1 - DEFAULT_LEVELS + (double)k)
                                 : low + (high - low) * (double)(k + 1) / (DEFAULT_LEVELS + 1);
    return OK;
}

static Status add_area(const Writing *writing, OGRLayerH layer, OGRGeometryH area, double level) {
    char name[192];
    snprintf(name, sizeof name, writing->outlines_water ? "water" : "%s above %.4g %s",
             writing->map.name, level, writing->map.units);
    OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(layer));
    OGR_F_SetFieldString(feature, OGR_F_GetFieldIndex(feature, "Name"), name);
    if (!writing->outlines_water)
        OGR_F_SetFieldDouble(feature, OGR_F_GetFieldIndex(feature, "level"), level);
    OGR_F_SetFieldDouble(feature, OGR_F_GetFieldIndex(feature, "area"), OGR_G_Area(area));
    OGRGeometryH placed = writing->wrapping ? OGR_GeomTransformer_Transform(writing->wrapping, area)
                                            : OGR_G_Clone(area);
    bool written =
        placed &&
        OGR_F_SetGeometryDirectly(feature, OGR_G_ForceToMultiPolygon(placed)) == OGRERR_NONE &&
        OGR_L_CreateFeature(layer, feature) == OGRERR_NONE;
    OGR_F_Destroy(feature);
    return written ? OK : cannot_write(writing);
}

// Fills the grid with a field that is above 1 where the map is above the level. GDAL gives a 0 as
// the start of its lowest band.
static Status fill_excess(const Writing *writing, double level, double *excess) {
    const Section *map = &writing->map;
    for (size_t k = 0; k < map->count; k++)
        excess[k] =
            1 + (writing->is_logarithmic && level > 0 ? log10(fmax(map->values[k] / level, 0.01))
                                                      : (map->values[k] - level) / writing->range);
    return fill_grid(writing, excess);
}

// Given one level, GDAL traces the area below it and the area above.
static Status add_level(const Writing *writing, OGRLayerH layer, double level, double *excess) {
    char fixed[] = "FIXED_LEVELS=1", name[32];
    snprintf(name, sizeof name, "%.17g", level);
    TRY(fill_excess(writing, level, excess));
    OGRLayerH traced = GDALDatasetCreateLayer(writing->scratch, name, NULL, wkbMultiPolygon, NULL);
    OGRFieldDefnH field = OGR_Fld_Create("from", OFTReal);
    OGR_L_CreateField(traced, field, true);
    OGR_Fld_Destroy(field);
    if (GDALContourGenerateEx(GDALGetRasterBand(writing->grid, 1), traced,
                              (char *[]){fixed, "POLYGONIZE=YES", "ELEV_FIELD_MIN=0", NULL}, NULL,
                              NULL) != CE_None)
        return cannot_write(writing);
    Status status = OK;
    OGR_L_ResetReading(traced);
    for (OGRFeatureH feature; status == OK && (feature = OGR_L_GetNextFeature(traced));
         OGR_F_Destroy(feature))
        if (OGR_F_GetFieldAsDouble(feature, 0) >= 1 &&
            !OGR_G_IsEmpty(OGR_F_GetGeometryRef(feature)))
            status = add_area(writing, layer, OGR_F_GetGeometryRef(feature), level);
    return status;
}

static Status create_layer(Writing *writing, OGRLayerH *layer) {
    bool is_kml = text_ends_with(writing->export->path, ".kml");
    if (is_kml && !writing->crs)
        return BAD_INPUT("%s: KML needs a place on Earth, but the case had no coordinate system",
                         writing->export->path);
    if (writing->crs) {
        writing->source = OSRNewSpatialReference(writing->crs);
        writing->earth = OSRNewSpatialReference(SRS_WKT_WGS84_LAT_LONG);
        OSRSetAxisMappingStrategy(writing->source, OAMS_TRADITIONAL_GIS_ORDER);
        OSRSetAxisMappingStrategy(writing->earth, OAMS_TRADITIONAL_GIS_ORDER);
        if (!(writing->to_earth = OCTNewCoordinateTransformation(writing->source, writing->earth)))
            return cannot_write(writing);
        TRY_MEMORY(writing->wrapping = OGR_GeomTransformer_Create(
                       writing->to_earth, (char *[]){"WRAPDATELINE=YES", NULL}));
    } else {
        warning("%s: the case had no coordinate system, so this holds its own x and y, which GIS "
                "programs will take for degrees",
                writing->export->path);
    }
    remove(writing->export->path); // these drivers will not overwrite
    writing->scratch = GDALCreate(GDALGetDriverByName("Memory"), "", 0, 0, 0, GDT_Unknown, NULL);
    writing->file = GDALCreate(GDALGetDriverByName(is_kml ? "KML" : "GeoJSON"), writing->name, 0, 0,
                               0, GDT_Unknown, NULL);
    // RFC 7946 fixes the way that rings turn, on which web maps rely.
    char *options[] = {writing->crs && !is_kml ? "RFC7946=YES" : NULL, NULL};
    *layer = writing->file && writing->scratch
                 ? GDALDatasetCreateLayer(writing->file, writing->map.name, writing->earth,
                                          wkbMultiPolygon, options)
                 : NULL;
    if (!*layer)
        return cannot_write(writing);
    for (int k = is_kml; k < 3; k++) { // KML has its Name already
        OGRFieldDefnH field =
            OGR_Fld_Create((const char *[]){"name", "level", "area"}[k], k ? OFTReal : OFTString);
        OGR_L_CreateField(*layer, field, true);
        OGR_Fld_Destroy(field);
    }
    return OK;
}

static Status write_contours(Writing *writing) {
    const Section *map = &writing->map;
    double low = INFINITY, high = -INFINITY;
    for (size_t k = 0; k < map->count; k++)
        low = fmin(low, map->values[k]), high = fmax(high, map->values[k]);
    TRY(choose_levels(writing, low, high));
    OGRLayerH layer = NULL;
    TRY(create_layer(writing, &layer));
    for (size_t k = 0; k < writing->level_count; k++)
        low = fmin(low, writing->levels[k]);
    writing->range = high > low && !writing->outlines_water ? high - low : 1;
    double below_every_level = low - 0.1 * (fabs(low) + high - low);
    for (size_t k = 0; k < map->count; k++) {
        bool is_gap = isnan(map->values[k]);
        map->values[k] = writing->outlines_water ? !is_gap
                         : is_gap                ? below_every_level
                                                 : map->values[k];
    }
    double *excess = NULL;
    TRY_ALLOCATE(writing->export->arena, excess, map->count);
    for (size_t k = 0; k < writing->level_count; k++)
        if (writing->outlines_water || writing->levels[k] < high)
            TRY(add_level(writing, layer, writing->levels[k], excess));
        else
            warning("%s is nowhere above %g %s; its highest value is %g", map->name,
                    writing->levels[k], map->units, high);
    return OK;
}

static Status write_with(const Export *export, Status (*write)(Writing *)) {
    Writing writing = {.export = export};
    gdal_begin();
    Status status = read_map(&writing);
    if (status == OK)
        status = write(&writing);
    CPLErrorReset();
    GDALDatasetH datasets[] = {writing.file, writing.scratch, writing.grid};
    for (size_t k = 0; k < COUNT_OF(datasets); k++)
        if (datasets[k])
            GDALClose(datasets[k]);
    if (status == OK && CPLGetLastErrorType() >= CE_Failure)
        status = cannot_write(&writing);
    OGR_GeomTransformer_Destroy(writing.wrapping);
    OCTDestroyCoordinateTransformation(writing.to_earth);
    OSRDestroySpatialReference(writing.source);
    OSRDestroySpatialReference(writing.earth);
    return gdal_end(status);
}

Status export_geotiff(const Export *export) { return write_with(export, write_geotiff); }
Status export_contours(const Export *export) { return write_with(export, write_contours); }
