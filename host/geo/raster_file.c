#include "geo/raster_file.h"

#include <cpl_conv.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/input_limits.h"
#include "base/packed.h"
#include "base/taken.h"
#include "base/text.h"
#include "case/table.h"
#include "case/units.h"
#include "geo/crs.h"
#include "geo/grid_files.h"
#include "geo/map_grid.h"
#include "geo/netcdf_axes.h"
#include "geo/point_grid.h"

enum { EDGE_POINTS = 9 };

static Status open_by_format(RasterFile *file) {
    const char *path = file->source.path;
    PackedName unpacked = packed_inner_name(path);
    const char *name = unpacked.text;
    if (text_ends_with(name, ".tt2") || text_ends_with(name, ".tt3"))
        return file->is_points = true, geoclaw_open(path, &file->dataset);
    bool is_table = text_ends_with(name, ".xyz") || text_ends_with(name, ".csv") ||
                    text_ends_with(name, ".tsv") || text_ends_with(name, ".tt1");
    bool may_be_table = is_table || text_ends_with(name, ".txt") || text_ends_with(name, ".dat");
    Status status =
        is_table ? SPINDRIFT_BAD_INPUT : gdal_open(path, GDAL_OF_RASTER, &file->dataset);
    if (status == OK &&
        strcmp(GDALGetDriverShortName(GDALGetDatasetDriver(file->dataset)), "XYZ") == 0) {
        GDALClose(file->dataset);
        file->dataset = NULL;
        may_be_table = true;
    }
    file->is_points = !file->dataset && may_be_table;
    return file->is_points ? point_grid_open(file->source, &file->dataset, &file->units) : status;
}

// GDAL names each grid of a NetCDF file FORMAT:"PATH":VARIABLE.
static Status open_variable(RasterFile *file) {
    const char *wanted = file->source.variable;
    Suggestion names = {.typed = wanted ? wanted : ""};
    for (char **entry = GDALGetMetadata(file->dataset, "SUBDATASETS"); entry && *entry; entry++) {
        const char *name = strchr(*entry, '='), *variable = strrchr(*entry, ':');
        if (!name || !variable || strncmp(name, "=NETCDF:", 8) != 0)
            continue;
        variable += 1 + (variable[1] == '/');
        suggestion_consider(&names, variable);
        if (!wanted || strcmp(variable, wanted) != 0)
            continue;
        GDALDatasetH grid = GDALOpenEx(name + 1, GDAL_OF_RASTER | GDAL_OF_READONLY,
                                       (const char *const[]){"netCDF", NULL}, NULL, NULL);
        if (!grid)
            return BAD_INPUT("%s: cannot read \"%s\": %s", file->source.path, wanted,
                             CPLGetLastErrorMsg());
        GDALClose(file->dataset);
        return file->dataset = grid, OK;
    }
    if (!*names.known)
        return BAD_INPUT("%s: this file holds several grids or none; take one out with "
                         "gdal_translate",
                         file->source.path);
    if (wanted)
        return BAD_INPUT("%s: there is no variable \"%s\" %s", file->source.path, wanted,
                         suggestion_advice(&names));
    return BAD_INPUT("%s: this file holds several grids; beside \"file\", name one as "
                     "\"variable\": %s",
                     file->source.path, names.known);
}

static const char *band_name(GDALRasterBandH band) {
    const char *name = GDALGetMetadataItem(band, "NETCDF_VARNAME", NULL);
    name = name ? name : GDALGetMetadataItem(band, "GRIB_ELEMENT", NULL);
    return name ? name : GDALGetDescription(band);
}

// With a variable, `band` counts among the bands of that name.
static Status choose_band(RasterFile *file) {
    const char *wanted = file->source.variable;
    Suggestion names = {.typed = wanted ? wanted : ""};
    int found = 0;
    for (int k = 1; k <= GDALGetRasterCount(file->dataset); k++) {
        file->band = GDALGetRasterBand(file->dataset, k);
        if (*band_name(file->band))
            suggestion_consider(&names, band_name(file->band));
        if ((!wanted || strcmp(wanted, band_name(file->band)) == 0) && ++found >= file->source.band)
            return OK;
    }
    if (found > 0)
        return BAD_INPUT("%s: there is no band %d; it has %d", file->source.path, file->source.band,
                         found);
    return BAD_INPUT("%s: there is no variable \"%s\" %s", file->source.path, names.typed,
                     *names.known ? suggestion_advice(&names) : "(its bands have no names)");
}

Status raster_file_check_size(const RasterFile *file) {
    if ((double)file->size[0] * file->size[1] <= MOST_RASTER_CELLS)
        return OK;
    return BAD_INPUT("%s: this raster has more than the limit of %d cells; cut out the area with "
                     "gdal_translate -projwin",
                     file->source.path, MOST_RASTER_CELLS);
}

static void note_size(RasterFile *file) {
    file->size[0] = GDALGetRasterXSize(file->dataset);
    file->size[1] = GDALGetRasterYSize(file->dataset);
}

Status raster_file_open(RasterSource source, RasterFile *file) {
    *file = (RasterFile){.source = source};
    TRY(open_by_format(file));
    if (GDALGetRasterCount(file->dataset) == 0)
        TRY(open_variable(file));
    TRY(choose_band(file));
    note_size(file);
    const char *variable = GDALGetMetadataItem(file->band, "NETCDF_VARNAME", NULL);
    bool x_first = variable && netcdf_raster_is_transposed(file->dataset, variable);
    if (x_first || (variable && GDALGetGeoTransform(file->dataset, file->transform) != CE_None)) {
        TRY(raster_file_check_size(file));
        TRY(netcdf_place(source.path, x_first, &file->dataset));
        file->band = GDALGetRasterBand(file->dataset, 1);
        note_size(file);
    }
    if (GDALGetGeoTransform(file->dataset, file->transform) != CE_None)
        return BAD_INPUT("%s: this raster does not say where its cells are", source.path);
    return OK;
}

void raster_file_close(RasterFile *file) {
    if (file->dataset)
        GDALClose(file->dataset);
    file->dataset = NULL;
}

// A point of the file, as shares of its width and height. Tables end at their outermost points.
static void locate(const RasterFile *file, double across, double down, double *x, double *y) {
    double inset = file->is_points ? 0.5 : 0;
    GDALApplyGeoTransform((double *)file->transform, inset + across * (file->size[0] - 2 * inset),
                          inset + down * (file->size[1] - 2 * inset), x, y);
}

// A laboratory basin has small coordinates too, but lies at its origin.
static bool could_be_degrees(const RasterFile *file) {
    double x[2], y[2];
    locate(file, 0, 0, &x[0], &y[0]);
    locate(file, 1, 1, &x[1], &y[1]);
    double size = hypot(x[1] - x[0], y[1] - y[0]);
    double slack = file->source.on_sphere ? fabs(file->transform[1]) : 0;
    return !file->units.has_length && fmax(fabs(x[0]), fabs(x[1])) <= 360 + slack &&
           fmax(fabs(y[0]), fabs(y[1])) <= 90 + slack &&
           (file->source.on_sphere ||
            (fabs(file->transform[1]) < 0.1 && hypot(x[0] + x[1], y[0] + y[1]) / 2 > 3 * size));
}

Status raster_file_crs(Arena *arena, const RasterFile *file, const char **crs) {
    const char *declared = file->source.declared_crs, *stated = GDALGetProjectionRef(file->dataset);
    bool is_local = strncmp(stated, "LOCAL_CS", 8) == 0 || strncmp(stated, "ENGCRS", 6) == 0;
    *crs = NULL;
    if (declared)
        return strcmp(declared, "local") == 0 ? OK : crs_parse(arena, declared, crs);
    if (*stated)
        return is_local ? OK : crs_parse(arena, stated, crs);
    if (GDALGetMetadataItem(file->dataset, "lon#units", NULL) ||
        GDALGetMetadataItem(file->dataset, "longitude#units", NULL) ||
        (file->source.on_sphere && could_be_degrees(file)))
        return crs_parse(arena, CRS_LONGITUDE_LATITUDE, crs);
    if (could_be_degrees(file))
        return BAD_INPUT(
            "%s: it names no coordinate system, and its coordinates could be degrees or metres. "
            "Beside \"file\", add \"crs: EPSG:4326\" for degrees or \"crs: local\" for metres",
            file->source.path);
    return OK;
}

Status raster_file_adopt_crs(Arena *arena, const RasterFile *file, const char *own,
                             const char **crs) {
    if (*crs || !own)
        return OK;
    if (crs_is_metric(own))
        return *crs = own, OK;
    double x, y;
    locate(file, 0.5, 0.5, &x, &y);
    TRY(crs_transform(own, CRS_LONGITUDE_LATITUDE, 1, &x, &y));
    return crs_local(arena, x, y, crs);
}

Status raster_file_extent(const RasterFile *file, const char *from, const char *to,
                          Rectangle *inner, Rectangle *outer) {
    double at[2][4 * EDGE_POINTS];
    for (int k = 0; k < 4 * EDGE_POINTS; k++) {
        double along = k % EDGE_POINTS / (EDGE_POINTS - 1.0), side = k / EDGE_POINTS % 2 ? 1 : 0;
        bool upright = k < 2 * EDGE_POINTS;
        locate(file, upright ? side : along, upright ? along : side, &at[0][k], &at[1][k]);
    }
    if (to)
        TRY(crs_transform(from, to, 4 * EDGE_POINTS, at[0], at[1]));
    for (int k = 1; to && file->source.on_sphere && k < 4 * EDGE_POINTS; k++)
        at[0][k] = longitude_near(at[0][k], at[0][0]);
    for (int a = 0; a < 2; a++) {
        const double *one = &at[a][2 * a * EDGE_POINTS], *other = one + EDGE_POINTS;
        inner->min[a] = -INFINITY, inner->max[a] = INFINITY;
        for (int k = 0; k < EDGE_POINTS; k++) {
            inner->min[a] = fmax(inner->min[a], fmin(one[k], other[k]));
            inner->max[a] = fmin(inner->max[a], fmax(one[k], other[k]));
        }
        for (int k = 0; outer && k < 4 * EDGE_POINTS; k++) {
            outer->min[a] = k ? fmin(outer->min[a], at[a][k]) : at[a][k];
            outer->max[a] = k ? fmax(outer->max[a], at[a][k]) : at[a][k];
        }
    }
    return OK;
}

Status raster_file_crop(RasterFile *file, const char *from, const char *to, Rectangle part) {
    const double margin = 8; // cells, for interpolation
    double at[2][4 * EDGE_POINTS], inverse[6], *transform = file->transform;
    for (int k = 0; k < 4 * EDGE_POINTS; k++) {
        int a = k < 2 * EDGE_POINTS;
        double along = k % EDGE_POINTS / (EDGE_POINTS - 1.0);
        at[a][k] = part.min[a] + along * (part.max[a] - part.min[a]);
        at[!a][k] = k / EDGE_POINTS % 2 ? part.max[!a] : part.min[!a];
    }
    if (to)
        TRY(crs_transform(to, from, 4 * EDGE_POINTS, at[0], at[1]));
    if (!GDALInvGeoTransform(transform, inverse))
        return BAD_INPUT("%s: this raster's cells have no size", file->source.path);
    bool in_degrees = to && crs_is_geographic(from);
    for (int k = 0; k < 4 * EDGE_POINTS; k++) {
        double middle = transform[0] + transform[1] * file->size[0] / 2;
        GDALApplyGeoTransform(inverse, in_degrees ? longitude_near(at[0][k], middle) : at[0][k],
                              at[1][k], &at[0][k], &at[1][k]);
    }
    for (int a = 0; a < 2; a++) {
        double low = INFINITY, high = -INFINITY;
        for (int k = 0; k < 4 * EDGE_POINTS; k++)
            low = fmin(low, at[a][k]), high = fmax(high, at[a][k]);
        low = fmax(floor(low - margin), 0), high = fmin(ceil(high + margin), file->size[a]);
        if (!(high > low))
            return BAD_INPUT("%s: it covers none of the domain", file->source.path);
        file->first[a] = (int)low, file->size[a] = (int)(high - low);
    }
    double x = 0, y = 0;
    GDALApplyGeoTransform(transform, file->first[0], file->first[1], &x, &y);
    transform[0] = x, transform[3] = y;
    return OK;
}

// ArcInfo's old .prj has a line such as "Zunits FEET", which GDAL passes over.
static const char *unit_in_side_car(Arena *arena, const char *path) {
    char *text = NULL, *line = NULL;
    if (text_read_file(arena, CPLResetExtension(path, "prj"), &text) != OK ||
        !(line = strcasestr(text, "Zunits")))
        return "";
    line += strlen("Zunits");
    return strncasecmp(line + strspn(line, " \t"), "FEET", 4) == 0 ? "ft" : "";
}

// A raster that was converted from NetCDF, or tagged by hand, may have its unit only there.
static const char *unit_in_metadata(const RasterFile *file) {
    for (const char *const *key = ALIASES("units", "unit", "z_units", "vertical_units"); *key;
         key++) {
        const char *unit = GDALGetMetadataItem(file->band, *key, NULL);
        if (unit && units_known(unit))
            return unit;
        unit = GDALGetMetadataItem(file->dataset, *key, NULL);
        if (unit && (*key)[0] != 'u' && units_known(unit))
            return unit;
        if (unit && units_known(unit) && strcmp(unit, "m") != 0 &&
            strncasecmp(unit, "met", strlen("met")) != 0)
            warning("%s: its \"%s\" is %s, which is taken to be that of its map. If it is that of "
                    "its values, give it as \"unit\" beside \"file\"",
                    file->source.path, *key, unit);
    }
    return "";
}

static bool is_picture(const RasterFile *file) {
    GDALColorInterp kind = GDALGetRasterColorInterpretation(file->band);
    GDALDataType type = GDALGetRasterDataType(file->band);
    return (type == GDT_Byte || (type == GDT_UInt16 && kind != GCI_PaletteIndex)) &&
           (kind == GCI_PaletteIndex || (kind >= GCI_RedBand && kind <= GCI_BlueBand));
}

// A band of transparency, or a survey's uncertainty, only goes with the first.
static void note_choice(const RasterFile *file, const char *unit) {
    const RasterSource *source = &file->source;
    int bands = GDALGetRasterCount(file->dataset);
    const char *driver = GDALGetDriverShortName(GDALGetDatasetDriver(file->dataset));
    const char *name = band_name(file->band);
    taken_note(source->path, "%d by %d cells of %.6g by %.6g; band %d of %d%s%s, %s%s",
               file->size[0], file->size[1], fabs(file->transform[1]), fabs(file->transform[5]),
               GDALGetBandNumber(file->band), bands, *name ? ", " : "", name,
               *unit ? "in " : "with no unit", unit);
    GDALRasterBandH second = bands > 1 ? GDALGetRasterBand(file->dataset, 2) : NULL;
    if (second && !source->band && !is_picture(file) && strcmp(driver, "BAG") != 0 &&
        strcmp(driver, "LCP") != 0 && GDALGetRasterColorInterpretation(second) != GCI_AlphaBand &&
        (!source->variable || strcmp(band_name(second), name) == 0))
        warning(
            "%s has %d bands, and the first is taken. Beside \"file\", choose one with \"band\"",
            source->path, bands);
    if (source->format && !file->is_points)
        table_format_warn_unused(source->format);
}

Status raster_file_describe(Arena *arena, const RasterFile *file, const char *crs,
                            RasterMeaning *meaning) {
    const char *unit = file->units.scale > 0 ? "m" : GDALGetRasterUnitType(file->band);
    unit = *unit ? unit : unit_in_metadata(file);
    unit = *unit ? unit : unit_in_side_car(arena, file->source.path);
    note_choice(file, unit);
    meaning->vertical_scale = crs ? crs_vertical_scale(crs) : NAN;
    meaning->is_in_feet = file->units.is_in_feet || (crs && crs_is_in_feet(crs));
    meaning->applied_scale = file->units.scale;
    meaning->is_picture = is_picture(file);
    const char *positive = GDALGetMetadataItem(file->band, "positive", NULL);
    if (*unit)
        TRY_MEMORY(meaning->unit = arena_text(arena, unit, strlen(unit)));
    const char *standard = GDALGetMetadataItem(file->band, "standard_name", NULL);
    bool is_down = positive && strcasecmp(positive, "down") == 0;
    meaning->is_depth = is_down && !file->is_points;
    meaning->seems_depth = positive ? is_down
                                    : strcasestr(band_name(file->band), "depth") ||
                                          (standard && strstr(standard, "sea_floor_depth"));
    meaning->is_grey = GDALGetRasterDataType(file->band) == GDT_Byte && !*unit &&
                       GDALGetRasterScale(file->band, NULL) == 1;
    return OK;
}

// A mask of its own, or a band of transparency.
static Status apply_mask(const RasterFile *file, const int first[2], const int size[2],
                         float *values) {
    if (!(GDALGetMaskFlags(file->band) & (GMF_PER_DATASET | GMF_ALPHA)))
        return OK;
    size_t count = (size_t)size[0] * (size_t)size[1];
    unsigned char *mask = malloc(count);
    TRY_MEMORY(mask);
    bool read = GDALRasterIO(GDALGetMaskBand(file->band), GF_Read, first[0], first[1], size[0],
                             size[1], mask, size[0], size[1], GDT_Byte, 0, 0) == CE_None;
    for (size_t k = 0; read && k < count; k++)
        values[k] = mask[k] ? values[k] : NAN;
    free(mask);
    return read
               ? OK
               : BAD_INPUT("%s: cannot read its mask: %s", file->source.path, CPLGetLastErrorMsg());
}

Status raster_file_read(const RasterFile *file, const int corner[2], const int size[2],
                        float *values) {
    const int first[2] = {file->first[0] + corner[0], file->first[1] + corner[1]};
    if (GDALRasterIO(file->band, GF_Read, first[0], first[1], size[0], size[1], values, size[0],
                     size[1], GDT_Float32, 0, 0))
        return BAD_INPUT("%s: cannot read this raster: %s", file->source.path,
                         CPLGetLastErrorMsg());
    int has_mark = 0;
    const double *no_data = file->source.no_data;
    double mark = GDALGetRasterNoDataValue(file->band, &has_mark);
    double scale = GDALGetRasterScale(file->band, NULL);
    double offset = GDALGetRasterOffset(file->band, NULL);
    for (float *value = values; value < values + (size_t)size[0] * (size_t)size[1]; value++) {
        double scaled = scale * *value + offset;
        bool is_gap = !(fabs(scaled) < 1e30) ||
                      (has_mark && isfinite(mark) && fabs(*value - mark) <= 1e-7 * fabs(mark)) ||
                      (no_data && *value == (float)*no_data);
        *value = is_gap ? NAN : (float)scaled;
    }
    return apply_mask(file, first, size, values);
}
