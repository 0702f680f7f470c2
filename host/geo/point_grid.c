#include "geo/point_grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "case/table.h"
#include "case/units.h"
#include "geo/crs.h"
#include "geo/grid_files.h"
#include "geo/point_surface.h"
#include "geo/survey_axes.h"

static int compare_doubles(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

// The even spacing that the coordinates would have on a grid: the median gap between them.
static Status fit_axis(Arena *arena, const double *at, size_t count, GridAxis *axis) {
    double *sorted = NULL;
    TRY_ALLOCATE(arena, sorted, count);
    qsort(memcpy(sorted, at, count * sizeof *at), count, sizeof *at, compare_doubles);
    double first = sorted[0], span = sorted[count - 1] - first;
    size_t gaps = 0;
    for (size_t k = 1; k < count; k++) {
        double gap = sorted[k] - sorted[k - 1];
        if (gap > 1e-6 * span)
            sorted[gaps++] = gap;
    }
    qsort(sorted, gaps, sizeof *sorted, compare_doubles);
    size_t cells = gaps ? (size_t)round(span / sorted[gaps / 2]) : 0;
    *axis = (GridAxis){first, cells ? span / (double)cells : 0, cells + 1};
    return OK;
}

// Rounding moves a grid's points a little. A grid may have holes, but is not mostly holes.
static bool lie_on_grid(double *const points[3], size_t count, const GridAxis axes[2]) {
    for (int a = 0; a < 2; a++)
        for (size_t k = 0; k < count; k++)
            if (fabs(remainder(points[a][k] - axes[a].first, axes[a].step)) > 0.3 * axes[a].step)
                return false;
    return (double)axes[0].size * (double)axes[1].size <= 16 * (double)count;
}

static Status make_dataset(Arena *arena, double *const points[3], size_t count,
                           const GridAxis axes[2], GDALDatasetH *dataset) {
    size_t cells = axes[0].size * axes[1].size;
    double *means = NULL, *hits = NULL;
    TRY_ALLOCATE(arena, means, cells);
    TRY_ALLOCATE(arena, hits, cells);
    for (size_t k = 0; k < count; k++) {
        size_t cell = (size_t)round((points[0][k] - axes[0].first) / axes[0].step) +
                      (size_t)round((points[1][k] - axes[1].first) / axes[1].step) * axes[0].size;
        if (!isnan(points[2][k]))
            means[cell] += (points[2][k] - means[cell]) / ++hits[cell];
    }
    for (size_t cell = 0; cell < cells; cell++)
        means[cell] = hits[cell] > 0 ? means[cell] : NAN;
    return grid_dataset(axes, means, dataset);
}

// Three columns may do without names, but a name that is not known may mean something else.
static Status find_columns(const Table *table, const char *crs, size_t columns[3],
                           bool *geographic) {
    size_t x = 0, y = 1;
    *geographic =
        table_find(table,
                   ALIASES("lon", "long", "longitude", "lng", "lon dd", "long dd", "longitude dd",
                           "decimal longitude"),
                   &columns[0]) &&
        table_find(table, ALIASES("lat", "latitude", "lat dd", "latitude dd", "decimal latitude"),
                   &columns[1]);
    bool has_x_y = table_find(table, ALIASES("x", "east", "easting", "e"), &x) &&
                   table_find(table, ALIASES("y", "north", "northing", "n"), &y);
    *geographic &= !(has_x_y && table->columns[x].given);
    if (!*geographic)
        columns[0] = x, columns[1] = y;
    if (!*geographic && (has_x_y || (table->column_count == 3 && !*table->columns[0].heading)))
        survey_axes_settle(table, crs, &columns[0], &columns[1]);
    bool placed = *geographic || has_x_y;
    bool valued =
        table_find(table, ALIASES("z", "elevation", "height", "depth", "value", "elev", "altitude"),
                   &columns[2]);
    if (table->column_count != 3 && !(placed && valued))
        return BAD_INPUT("%s: this is neither a raster that GDAL can read nor a table of x, y and "
                         "z. Beside \"file\", \"columns\" can name them",
                         table->path);
    if (!valued)
        columns[2] = 3 - columns[0] - columns[1];
    if (columns[0] == columns[1] || columns[0] == columns[2] || columns[1] == columns[2] ||
        (table_find(table, ALIASES("id", "no", "name", "point", "index", "fid"), &x) &&
         (x == columns[0] || x == columns[2])))
        return BAD_INPUT("%s: the header leaves it unclear which column is which; name them x, y "
                         "and z, or lon, lat and z",
                         table->path);
    if (!(placed && valued) && *table->columns[2].heading)
        warning("%s: %s is taken as east, %s as north and %s as the value. Beside \"file\", "
                "\"columns\" can name x, y and z",
                table->path, table_label(table, columns[0]).text,
                table_label(table, columns[1]).text, table_label(table, columns[2]).text);
    for (int a = 0; a < 3; a++)
        table_use(table, columns[a], (const char *[]){"east", "north", "value"}[a]);
    return OK;
}

static Status make_grid(Arena *arena, const char *path, double *const points[3], size_t count,
                        bool geographic, GDALDatasetH *dataset) {
    GridAxis axes[2];
    double *values = NULL;
    for (int a = 0; a < 2; a++)
        TRY(fit_axis(arena, points[a], count, &axes[a]));
    if (axes[0].size < 2 || axes[1].size < 2)
        return BAD_INPUT("%s: the points lie along a line, and cover no area", path);
    if (lie_on_grid(points, count, axes))
        return make_dataset(arena, points, count, axes, dataset);
    double aspect = geographic ? fmax(cos(points[1][0] * M_PI / 180), 0.01) : 1;
    TRY(point_surface_make(arena,
                           (ScatteredPoints){path, points[0], points[1], points[2], count, aspect},
                           axes, &values));
    return grid_dataset(axes, values, dataset);
}

// 0 unless the heading gives a length.
static double metres_in_unit(const Table *table, size_t column) {
    const char *unit = table_unit_like(table, column, "m");
    Conversion metres;
    return unit && units_conversion(unit, "m", &metres) == OK ? metres.scale : 0;
}

static Status read_points(Arena *arena, RasterSource source, GDALDatasetH *dataset,
                          PointUnits *units) {
    const char *path = source.path, *crs = source.case_crs;
    const double *no_data = source.no_data;
    Table table;
    size_t columns[3] = {0, 1, 2};
    bool geographic = false;
    TRY(table_read_as(arena, path, source.format, &table));
    if (source.declared_crs && crs_parse(arena, source.declared_crs, &crs) != OK)
        crs = NULL;
    TRY(find_columns(&table, crs, columns, &geographic));
    double across = metres_in_unit(&table, columns[0]);
    *units = (PointUnits){across > 0, fabs(across - UNITS_FOOT) < 1e-3,
                          metres_in_unit(&table, columns[2])};
    const char *map_unit = across > 0 ? "m" : NULL;
    if (map_unit && crs && crs_is_in_feet(crs)) {
        if (!units->is_in_feet)
            return BAD_INPUT("%s: its coordinate system is in feet, but %s is not", path,
                             table_label(&table, columns[0]).text);
        map_unit = NULL; // the system says which foot it is
    }

    double *points[3];
    for (int a = 0; a < 3; a++)
        TRY(table_numbers(arena, &table, columns[a], a == 2 ? "m" : map_unit, &points[a]));
    for (size_t row = 0; row < table.row_count; row++)
        if (!(fabs(points[0][row]) < 1e9 && fabs(points[1][row]) < 1e9))
            return BAD_INPUT("%s:%zu: x or y is missing or out of range", path, table.lines[row]);
    for (size_t row = 0; no_data && row < table.row_count; row++) {
        double written = NAN; // the mark is in no unit
        if (table_number(&table, row, columns[2], NULL, &written) == OK && written == *no_data)
            points[2][row] = NAN;
    }
    if (table.columns[columns[2]].use.count == 0)
        return BAD_INPUT("%s: %s has no values", path, table_label(&table, columns[2]).text);
    table_account(&table);
    TRY(make_grid(arena, path, points, table.row_count, geographic, dataset));
    const char *values = table.columns[columns[2]].name;
    if (strcasestr(values, "depth") || strcasestr(values, "sounding"))
        GDALSetMetadataItem(GDALGetRasterBand(*dataset, 1), "positive", "down", NULL);
    const char *wkt = NULL;
    if (geographic && crs_parse(arena, CRS_LONGITUDE_LATITUDE, &wkt) == OK)
        GDALSetProjection(*dataset, wkt);
    return OK;
}

Status point_grid_open(RasterSource source, GDALDatasetH *dataset, PointUnits *units) {
    Arena arena = {0};
    Status status = read_points(&arena, source, dataset, units);
    arena_release(&arena);
    return status;
}
