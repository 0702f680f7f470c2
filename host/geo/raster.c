#include "geo/raster.h"

#include <gdal_alg.h>
#include <gdal_utils.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "geo/crs.h"
#include "geo/grid_files.h"
#include "geo/point_grid.h"

enum { EDGE_POINTS = 9 };
static const double most_cells = 4e8;

// What is open while a file is read.
typedef struct {
    Arena *arena;
    const char *path;
    GDALDatasetH file, grid; // as stored; north-up in the case's system
    bool is_points, in_metres;
    double transform[6];
    const char *crs; // the file's, or NULL
} Reading;

static Status open_by_format(Reading *reading) {
    const char *path = reading->path;
    if (text_ends_with(path, ".tt2") || text_ends_with(path, ".tt3"))
        return reading->is_points = true, geoclaw_open(path, &reading->file);
    bool is_table = text_ends_with(path, ".xyz") || text_ends_with(path, ".csv") ||
                    text_ends_with(path, ".tsv") || text_ends_with(path, ".tt1");
    bool may_be_table = is_table || text_ends_with(path, ".txt") || text_ends_with(path, ".dat");
    Status status =
        is_table ? SPINDRIFT_BAD_INPUT : gdal_open(path, GDAL_OF_RASTER, &reading->file);
    if (status == OK &&
        strcmp(GDALGetDriverShortName(GDALGetDatasetDriver(reading->file)), "XYZ") == 0) {
        GDALClose(reading->file);
        reading->file = NULL;
        may_be_table = true;
    }
    reading->is_points = !reading->file && may_be_table;
    return reading->is_points ? point_grid_open(path, &reading->file, &reading->in_metres) : status;
}

static Status open_file(Reading *reading) {
    const char *path = reading->path;
    TRY(open_by_format(reading));
    if (GDALGetRasterCount(reading->file) == 0)
        return BAD_INPUT(
            "%s: this file holds several grids or none; take one out with gdal_translate", path);
    if ((double)GDALGetRasterXSize(reading->file) * GDALGetRasterYSize(reading->file) > most_cells)
        return BAD_INPUT(
            "%s: this raster has over %g cells; cut out the area with gdal_translate -projwin",
            path, most_cells);
    if (GDALGetGeoTransform(reading->file, reading->transform) != CE_None &&
        GDALGetMetadataItem(GDALGetRasterBand(reading->file, 1), "NETCDF_VARNAME", NULL))
        TRY(netcdf_place(path, &reading->file));
    if (GDALGetGeoTransform(reading->file, reading->transform) != CE_None)
        return BAD_INPUT("%s: this raster does not say where its cells are", path);
    return OK;
}

// A point of the file, as shares of its width and height. Tables end at their outermost points.
static void locate(const Reading *reading, double across, double down, double *x, double *y) {
    double inset = reading->is_points ? 0.5 : 0;
    GDALApplyGeoTransform((double *)reading->transform,
                          inset + across * (GDALGetRasterXSize(reading->file) - 2 * inset),
                          inset + down * (GDALGetRasterYSize(reading->file) - 2 * inset), x, y);
}

// A laboratory basin has small coordinates too, but lies at its origin.
static bool could_be_degrees(const Reading *reading) {
    double x[2], y[2];
    locate(reading, 0, 0, &x[0], &y[0]);
    locate(reading, 1, 1, &x[1], &y[1]);
    double size = hypot(x[1] - x[0], y[1] - y[0]);
    return !reading->in_metres && fmax(fabs(x[0]), fabs(x[1])) <= 360 &&
           fmax(fabs(y[0]), fabs(y[1])) <= 90 && fabs(reading->transform[1]) < 0.1 &&
           hypot(x[0] + x[1], y[0] + y[1]) / 2 > 3 * size;
}

static Status find_file_crs(Reading *reading, const char *declared) {
    const char *stated = GDALGetProjectionRef(reading->file);
    bool is_local = strncmp(stated, "LOCAL_CS", 8) == 0 || strncmp(stated, "ENGCRS", 6) == 0;
    if (declared)
        return strcmp(declared, "local") == 0 ? OK
                                              : crs_parse(reading->arena, declared, &reading->crs);
    if (*stated)
        return is_local ? OK : crs_parse(reading->arena, stated, &reading->crs);
    if (GDALGetMetadataItem(reading->file, "lon#units", NULL) ||
        GDALGetMetadataItem(reading->file, "longitude#units", NULL))
        return crs_parse(reading->arena, CRS_LONGITUDE_LATITUDE, &reading->crs);
    if (could_be_degrees(reading))
        return BAD_INPUT(
            "%s: it names no coordinate system, and its coordinates could be degrees or metres. "
            "Beside \"file\", add \"crs: EPSG:4326\" for degrees or \"crs: local\" for metres",
            reading->path);
    return OK;
}

static Status adopt_crs(const Reading *reading, const char **crs) {
    if (*crs || !reading->crs)
        return OK;
    if (crs_is_metric(reading->crs))
        return *crs = reading->crs, OK;
    double x, y;
    locate(reading, 0.5, 0.5, &x, &y);
    TRY(crs_transform(reading->crs, CRS_LONGITUDE_LATITUDE, 1, &x, &y));
    return crs_local(reading->arena, x, y, crs);
}

// The largest upright rectangle within the file's outline: between its innermost edge points.
static Status find_extent(const Reading *reading, const char *warped_to, Raster *raster) {
    double at[2][4 * EDGE_POINTS];
    for (int k = 0; k < 4 * EDGE_POINTS; k++) {
        double along = k % EDGE_POINTS / (EDGE_POINTS - 1.0), side = k / EDGE_POINTS % 2 ? 1 : 0;
        bool upright = k < 2 * EDGE_POINTS;
        locate(reading, upright ? side : along, upright ? along : side, &at[0][k], &at[1][k]);
    }
    if (warped_to)
        TRY(crs_transform(reading->crs, warped_to, 4 * EDGE_POINTS, at[0], at[1]));
    for (int a = 0; a < 2; a++) {
        const double *one = &at[a][2 * a * EDGE_POINTS], *other = one + EDGE_POINTS;
        raster->min[a] = -INFINITY, raster->max[a] = INFINITY;
        for (int k = 0; k < EDGE_POINTS; k++) {
            raster->min[a] = fmax(raster->min[a], fmin(one[k], other[k]));
            raster->max[a] = fmin(raster->max[a], fmax(one[k], other[k]));
        }
    }
    return OK;
}

// Makes one band of floats in memory, with NaN for gaps.
static Status make_grid(Reading *reading, const char *warped_to) {
    const double *transform = reading->transform;
    if (warped_to || transform[1] < 0 || transform[2] != 0 || transform[4] != 0) {
        const char *words[] = {"-of",        "MEM",      "-ot",        "Float32",
                               "-r",         "bilinear", "-dstnodata", "nan",
                               "-et",        "0.01",     "-novshift",  warped_to ? "-s_srs" : NULL,
                               reading->crs, "-t_srs",   warped_to,    NULL};
        GDALWarpAppOptions *options = GDALWarpAppOptionsNew((char **)words, NULL);
        reading->grid = GDALWarp("", NULL, 1, &reading->file, options, NULL);
        GDALWarpAppOptionsFree(options);
    } else {
        const char *words[] = {"-of", "MEM", "-ot", "Float32", "-b", "1", NULL};
        GDALTranslateOptions *options = GDALTranslateOptionsNew((char **)words, NULL);
        reading->grid = GDALTranslate("", reading->file, options, NULL);
        GDALTranslateOptionsFree(options);
    }
    return reading->grid
               ? OK
               : BAD_INPUT("%s: cannot read this raster: %s", reading->path, CPLGetLastErrorMsg());
}

// Copies the grid to or from an array whose rows run south to north.
static Status transfer(const Reading *reading, GDALRWFlag direction, bool north_first,
                       Raster *raster) {
    int columns = (int)raster->size[0], rows = (int)raster->size[1];
    GSpacing row_bytes = (GSpacing)raster->size[0] * (GSpacing)sizeof(float);
    float *first_row = raster->values + (north_first ? (raster->size[1] - 1) * raster->size[0] : 0);
    if (GDALRasterIOEx(GDALGetRasterBand(reading->grid, 1), direction, 0, 0, columns, rows,
                       first_row, columns, rows, GDT_Float32, 0,
                       north_first ? -row_bytes : row_bytes, NULL) != CE_None)
        return BAD_INPUT("%s: cannot read this raster: %s", reading->path, CPLGetLastErrorMsg());
    return OK;
}

// Applies the file's scale and offset, and returns the number of gaps.
static size_t mark_gaps(const Reading *reading, Raster *raster) {
    GDALRasterBandH stored = GDALGetRasterBand(reading->file, 1);
    double scale = GDALGetRasterScale(stored, NULL), offset = GDALGetRasterOffset(stored, NULL);
    int has_mark = 0;
    double mark = GDALGetRasterNoDataValue(GDALGetRasterBand(reading->grid, 1), &has_mark);
    size_t gaps = 0;
    for (size_t cell = 0; cell < raster->size[0] * raster->size[1]; cell++) {
        float value = raster->values[cell];
        bool is_gap =
            !(fabsf(value) < 1e30f) || (has_mark && fabs(value - mark) <= 1e-7 * fabs(mark));
        size_t row = cell / raster->size[0];
        double x = raster->first[0] + (double)(cell % raster->size[0]) * raster->step[0];
        double y = raster->first[1] + (double)row * raster->step[1];
        raster->values[cell] = is_gap ? NAN : (float)(scale * value + offset);
        raster->is_gap[cell] = is_gap;
        raster->gap_count += is_gap && x > raster->min[0] && x < raster->max[0] &&
                             y > raster->min[1] && y < raster->max[1];
        gaps += is_gap;
    }
    return gaps;
}

static Status fill_gaps(const Reading *reading, Raster *raster) {
    GDALRasterBandH band = GDALGetRasterBand(reading->grid, 1);
    GDALSetRasterNoDataValue(band, NAN);
    // Each pass looks only along a few directions, so it can leave some cells for the next.
    for (bool open = true; open;) {
        TRY(transfer(reading, GF_Write, false, raster));
        if (GDALFillNodata(band, NULL, 0, 0, 0, (char *[]){"TEMP_FILE_DRIVER=MEM", NULL}, NULL,
                           NULL) != CE_None)
            return FAILED("%s: cannot fill the gaps: %s", reading->path, CPLGetLastErrorMsg());
        size_t before = 0, after = 0, cells = raster->size[0] * raster->size[1];
        for (size_t cell = 0; cell < cells; cell++)
            before += isnan(raster->values[cell]) != 0;
        TRY(transfer(reading, GF_Read, false, raster));
        for (size_t cell = 0; cell < cells; cell++)
            after += isnan(raster->values[cell]) != 0;
        if (after == before)
            return BAD_INPUT("%s: the gaps in this raster cannot be filled", reading->path);
        open = after > 0;
    }
    return OK;
}

static Status load_values(const Reading *reading, Raster *raster) {
    double transform[6];
    GDALGetGeoTransform(reading->grid, transform);
    raster->size[0] = (size_t)GDALGetRasterXSize(reading->grid);
    raster->size[1] = (size_t)GDALGetRasterYSize(reading->grid);
    raster->step[0] = transform[1];
    raster->step[1] = fabs(transform[5]);
    raster->first[0] = transform[0] + raster->step[0] / 2;
    raster->first[1] =
        transform[3] + fmin(transform[5], 0) * (double)raster->size[1] + raster->step[1] / 2;
    if (!(raster->step[0] > 0 && raster->step[1] > 0 &&
          isfinite(raster->first[0] + raster->first[1])))
        return BAD_INPUT("%s: this raster's cells have no size", reading->path);
    size_t cells = raster->size[0] * raster->size[1];
    TRY_ALLOCATE(reading->arena, raster->values, cells);
    TRY_ALLOCATE(reading->arena, raster->is_gap, cells);
    TRY(transfer(reading, GF_Read, transform[5] < 0, raster));
    size_t gaps = mark_gaps(reading, raster);
    if (gaps == cells)
        return BAD_INPUT("%s: every cell of this raster is marked as having no data",
                         reading->path);
    return gaps > 0 ? fill_gaps(reading, raster) : OK;
}

static bool seems_depth(GDALRasterBandH band) {
    const char *name = GDALGetMetadataItem(band, "NETCDF_VARNAME", NULL);
    const char *positive = GDALGetMetadataItem(band, "positive", NULL);
    return positive ? strcasecmp(positive, "down") == 0 : name && strcasecmp(name, "depth") == 0;
}

static Status read_raster(Reading *reading, const char *declared_crs, const char **crs,
                          Raster *raster) {
    TRY(open_file(reading));
    TRY(find_file_crs(reading, declared_crs));
    TRY(adopt_crs(reading, crs));
    const char *warped_to = reading->crs && !crs_same(reading->crs, *crs) ? *crs : NULL;
    const char *unit = GDALGetRasterUnitType(GDALGetRasterBand(reading->file, 1));
    if (*unit)
        TRY_MEMORY(raster->unit = arena_text(reading->arena, unit, strlen(unit)));
    raster->seems_depth = seems_depth(GDALGetRasterBand(reading->file, 1));
    TRY(find_extent(reading, warped_to, raster));
    TRY(make_grid(reading, warped_to));
    return load_values(reading, raster);
}

Status raster_read(Arena *arena, RasterSource source, const char **crs, Raster *raster) {
    Reading reading = {.arena = arena, .path = source.path};
    *raster = (Raster){0};
    gdal_begin();
    Status status = read_raster(&reading, source.declared_crs, crs, raster);
    if (reading.grid)
        GDALClose(reading.grid);
    if (reading.file)
        GDALClose(reading.file);
    return gdal_end(status);
}

static double cell_position(const Raster *raster, int axis, double at) {
    return fmin(fmax((at - raster->first[axis]) / raster->step[axis], 0),
                (double)raster->size[axis] - 1);
}

double raster_value(const Raster *raster, double x, double y) {
    double column = cell_position(raster, 0, x), row = cell_position(raster, 1, y);
    double east = column - floor(column), north = row - floor(row);
    const float *below = raster->values + (size_t)row * raster->size[0] + (size_t)column;
    const float *above = below + (north > 0 ? raster->size[0] : 0);
    size_t right = east > 0;
    return (1 - north) * (below[0] + east * (below[right] - below[0])) +
           north * (above[0] + east * (above[right] - above[0]));
}

bool raster_covers(const Raster *raster, double x, double y) {
    double column = round((x - raster->first[0]) / raster->step[0]);
    double row = round((y - raster->first[1]) / raster->step[1]);
    return column >= 0 && row >= 0 && column < (double)raster->size[0] &&
           row < (double)raster->size[1] &&
           !raster->is_gap[(size_t)row * raster->size[0] + (size_t)column];
}
