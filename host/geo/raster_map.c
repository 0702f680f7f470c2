#include "geo/raster_map.h"

#include <string.h>

#include "geo/gap_marks.h"
#include "geo/grid_files.h"
#include "geo/raster_patch.h"

// Degrees of longitude that a projection in metres can show.
static const double widest_projected = 60;

static Status find_resolution(const RasterFile *file, const char *crs, RasterMap *map) {
    double x[3], y[3];
    for (int k = 0; k < 3; k++)
        GDALApplyGeoTransform((double *)file->transform, file->size[0] / 2.0 + (k == 1),
                              file->size[1] / 2.0 + (k == 2), &x[k], &y[k]);
    if (map->crs && crs_transform(map->crs, crs, 3, x, y) != OK) {
        if (isnan(map->middle))
            return BAD_INPUT("%s: %s", map->source.path, spindrift_message());
        map->resolution[0] = map->resolution[1] =
            fabs(file->transform[5]) * EARTH_RADIUS * RADIANS_PER_DEGREE;
        return OK;
    }
    for (int k = 1; map->source.on_sphere && k < 3; k++)
        x[k] = longitude_near(x[k], x[0]);
    map->resolution[0] = hypot(x[1] - x[0], x[2] - x[0]);
    map->resolution[1] = hypot(y[1] - y[0], y[2] - y[0]);
    return OK;
}

static Status place_map(const RasterFile *file, const char *own, const char *crs, RasterMap *map) {
    const double *transform = file->transform;
    double width = fabs(transform[1]) * file->size[0], turn = 360 / fabs(transform[1]);
    bool in_degrees = own && crs_is_geographic(own);
    if (!GDALInvGeoTransform((double *)transform, map->to_cells) ||
        !isfinite(map->to_cells[0] + map->to_cells[3]))
        return BAD_INPUT("%s: this raster's cells have no size", map->source.path);
    if (map->source.on_sphere && !own)
        return BAD_INPUT("%s: it is in plain metres, which have no place on a grid in degrees. "
                         "Give its \"crs\", or give the grid's spacing in metres",
                         map->source.path);
    map->has_crs = own != NULL;
    map->crs = own && !crs_same(own, crs) ? own : NULL;
    map->middle = in_degrees ? transform[0] + transform[1] * file->size[0] / 2 : NAN;
    if (in_degrees && turn >= 1 && turn < file->size[0] + 0.1 && fabs(turn - round(turn)) < 0.1 &&
        transform[2] == 0 && transform[4] == 0)
        map->period = (int)round(turn);
    TRY(find_resolution(file, crs, map));
    // A change of datum alone would fold a map of the world at 180 degrees.
    const char *to = map->crs && !(in_degrees && map->source.on_sphere) ? crs : NULL;
    if ((to && in_degrees && width > widest_projected) ||
        raster_file_extent(file, own, to, &map->inner, &map->outer) != OK)
        map->inner = map->outer = (Rectangle){{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};
    return OK;
}

static bool is_read_whole(const RasterFile *file) {
    const char *driver = GDALGetDriverShortName(GDALGetDatasetDriver(file->dataset));
    return strcmp(driver, "MEM") == 0 || strcmp(driver, "AAIGrid") == 0 ||
           strcmp(driver, "GRASSASCIIGrid") == 0;
}

static Status describe_map(Arena *arena, const RasterFile *file, const char **crs, RasterMap *map) {
    const char *own = NULL;
    *map = (RasterMap){.source = file->source, .size = {file->size[0], file->size[1]}, .factor = 1};
    TRY_ALLOCATE(arena, map->filling, 1);
    map->filling->arena = arena;
    TRY(raster_file_crs(arena, file, &own));
    TRY(raster_file_adopt_crs(arena, file, own, crs));
    TRY(raster_file_describe(arena, file, own, &map->meaning));
    TRY(place_map(file, own, *crs, map));
    if (!is_read_whole(file))
        return file_pin(arena, file->source.path, &map->file);
    float *values = NULL;
    TRY(raster_file_check_size(file));
    TRY_ALLOCATE(arena, values, (size_t)file->size[0] * (size_t)file->size[1]);
    map->values = values;
    return raster_file_read(file, (int[]){0, 0}, file->size, values);
}

Status raster_map_open(Arena *arena, RasterSource source, const char **crs, RasterMap *map) {
    RasterFile file;
    gdal_begin();
    Status status = raster_file_open(source, &file);
    if (status == OK)
        status = describe_map(arena, &file, crs, map);
    raster_file_close(&file);
    return gdal_end(status);
}

Status raster_map_of(Arena *arena, RasterSource source, const char *crs, const double transform[6],
                     const int size[2], const float *values, RasterMap *map) {
    RasterFile file = {.source = source, .size = {size[0], size[1]}, .is_points = true};
    memcpy(file.transform, transform, sizeof file.transform);
    gdal_begin();
    Status status =
        grid_in_memory(size[0], size[1], transform, GDT_Float32, (void *)values, &file.dataset);
    if (status == OK) {
        file.band = GDALGetRasterBand(file.dataset, 1);
        status = describe_map(arena, &file, &crs, map);
    }
    raster_file_close(&file);
    return gdal_end(status);
}

Status raster_map_require_crs(const RasterMap *map, const MapGrid *grid) {
    if (!map->has_crs || grid->crs)
        return OK;
    return BAD_INPUT("%s: it has a coordinate system, so the case needs \"crs\", or a terrain that "
                     "has one",
                     map->source.path);
}

// The columns and rows under a grid. False if there are none.
static bool find_part(const RasterReader *reader, const MapGrid *grid, Rectangle *part) {
    enum { ACROSS = 17 };
    const RasterMap *map = reader->map;
    *part = (Rectangle){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
    for (int j = 0; j < ACROSS; j++) {
        double at[2][ACROSS];
        for (int i = 0; i < ACROSS; i++) {
            at[0][i] = map_grid_centre(grid, 0, (double)grid->size[0] * i / (ACROSS - 1) - 0.5);
            at[1][i] = map_grid_centre(grid, 1, (double)grid->size[1] * j / (ACROSS - 1) - 0.5);
        }
        raster_reader_locate(reader, ACROSS, map->period > 0, at[0], at[1]);
        for (int k = 0; k < 2 * ACROSS; k++) {
            part->min[k % 2] = fmin(part->min[k % 2], at[k % 2][k / 2]);
            part->max[k % 2] = fmax(part->max[k % 2], at[k % 2][k / 2]);
        }
    }
    for (int a = map->period ? 1 : 0; a < 2; a++)
        part->min[a] = fmax(part->min[a], 0), part->max[a] = fmin(part->max[a], map->size[a]);
    return part->min[0] < part->max[0] && part->min[1] < part->max[1];
}

static Status survey(RasterReader *reader, const MapGrid *grid, double *gaps) {
    const RasterMap *map = reader->map;
    RasterPatch *patch = &reader->patch;
    Rectangle part;
    if (!find_part(reader, grid, &part))
        return OK;
    TRY(raster_reader_load(reader, part, raster_stride_for(part)));
    size_t columns = (size_t)patch->size[0], rows = (size_t)patch->size[1];
    for (size_t cell = 0; cell < columns * rows; cell++)
        *gaps += isnan(patch->values[cell]) != 0;
    *gaps /= (double)(columns * rows);
    if (!map->source.no_data && !map->has_classes)
        TRY(gap_marks_check(map->source.path, patch->values, columns, rows));
    return raster_patch_recode(map, patch);
}

Status raster_map_survey(const RasterMap *map, const MapGrid *grid, double *gaps) {
    RasterReader reader;
    *gaps = 0;
    Status status = raster_reader_begin(map, grid->crs, &reader);
    return raster_reader_end(&reader, status == OK ? survey(&reader, grid, gaps) : status);
}

Status raster_map_outside(const RasterMap *map, const char *crs, size_t count, const double *x,
                          const double *y, double *cells) {
    RasterReader reader;
    Status status = raster_reader_begin(map, crs, &reader);
    for (size_t k = 0; status == OK && k < count; k++) {
        double column = x[k], row = y[k];
        raster_reader_locate(&reader, 1, false, &column, &row);
        double across = map->period ? 0 : fmax(-column, column - map->size[0]);
        cells[k] = isnan(row) ? INFINITY : fmax(fmax(across, fmax(-row, row - map->size[1])), 0);
    }
    return raster_reader_end(&reader, status);
}
