#include "geo/raster.h"

#include <gdal_utils.h>
#include <math.h>
#include <stdlib.h>

#include "base/input_limits.h"
#include "geo/crs.h"
#include "geo/gap_marks.h"
#include "geo/grid_files.h"
#include "geo/raster_file.h"
#include "geo/raster_map.h"

static const double large_raster = 16e6; // cells

// What is open while a file is read.
typedef struct {
    Arena *arena;
    const char *path;
    RasterFile file;
    GDALDatasetH grid; // its values in memory, then north-up in the case's system
    const char *crs;   // the file's, or NULL
    RasterPartFinder *find;
    const void *context;
} Reading;

// One band of floats, scaled, with NaN for gaps so that warping cannot blend their marks.
static Status copy_to_memory(Reading *reading) {
    const RasterFile *file = &reading->file;
    size_t columns = (size_t)file->size[0], rows = (size_t)file->size[1];
    float *values = malloc(columns * rows * sizeof *values);
    TRY_MEMORY(values);
    Status status = raster_file_read(file, (int[]){0, 0}, file->size, values);
    if (status == OK && !file->source.no_data)
        status = gap_marks_check(reading->path, values, columns, rows);
    if (status == OK)
        status = grid_in_memory(file->size[0], file->size[1], file->transform, GDT_Float32, values,
                                &reading->grid);
    free(values);
    return status;
}

static Status turn_upright(Reading *reading, const char *warped_to) {
    const double *transform = reading->file.transform;
    if (!warped_to && transform[1] >= 0 && transform[2] == 0 && transform[4] == 0)
        return OK;
    const char *words[] = {
        "-of",        "MEM",    "-r",      "bilinear",  "-dstnodata",
        "nan",        "-et",    "0.01",    "-novshift", warped_to ? "-s_srs" : NULL,
        reading->crs, "-t_srs", warped_to, NULL};
    GDALWarpAppOptions *options = GDALWarpAppOptionsNew((char **)words, NULL);
    GDALDatasetH stored = reading->grid;
    reading->grid = GDALWarp("", NULL, 1, &stored, options, NULL);
    GDALWarpAppOptionsFree(options);
    GDALClose(stored);
    return reading->grid
               ? OK
               : BAD_INPUT("%s: cannot place this raster: %s", reading->path, CPLGetLastErrorMsg());
}

// Copies the grid to an array whose rows run south to north.
static Status copy_out(const Reading *reading, bool north_first, Raster *raster) {
    int columns = (int)raster->size[0], rows = (int)raster->size[1];
    GSpacing row_bytes = (GSpacing)raster->size[0] * (GSpacing)sizeof(float);
    float *first_row = raster->values + (north_first ? (raster->size[1] - 1) * raster->size[0] : 0);
    if (GDALRasterIOEx(GDALGetRasterBand(reading->grid, 1), GF_Read, 0, 0, columns, rows, first_row,
                       columns, rows, GDT_Float32, 0, north_first ? -row_bytes : row_bytes,
                       NULL) != CE_None)
        return BAD_INPUT("%s: cannot read this raster: %s", reading->path, CPLGetLastErrorMsg());
    return OK;
}

static void mark_gaps(Raster *raster) {
    for (size_t cell = 0; cell < raster->size[0] * raster->size[1]; cell++) {
        bool is_gap = isnan(raster->values[cell]);
        size_t row = cell / raster->size[0];
        double x = raster->first[0] + (double)(cell % raster->size[0]) * raster->step[0];
        double y = raster->first[1] + (double)row * raster->step[1];
        raster->is_gap[cell] = is_gap;
        raster->gap_count += is_gap && x > raster->min[0] && x < raster->max[0] &&
                             y > raster->min[1] && y < raster->max[1];
    }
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
    TRY(copy_out(reading, transform[5] < 0, raster));
    mark_gaps(raster);
    return gaps_fill(reading->path, raster->values, raster->size[0], raster->size[1]);
}

// No projection shows more than half of the Earth.
static Status check_whole(const RasterFile *file, const char *crs) {
    if (crs && fabs(file->transform[1]) * file->size[0] > 180 && crs_is_geographic(crs))
        return BAD_INPUT("%s: this raster spans more than half of the Earth; cut out the area with "
                         "gdal_translate -projwin",
                         file->source.path);
    return raster_file_check_size(file);
}

static Status read_raster(Reading *reading, RasterSource source, const char **crs, Raster *raster) {
    RasterFile *file = &reading->file;
    Rectangle extent;
    TRY(raster_file_open(source, file));
    TRY(raster_file_crs(reading->arena, file, &reading->crs));
    if ((raster->is_too_large = check_whole(file, reading->crs) != OK))
        return OK;
    TRY(raster_file_adopt_crs(reading->arena, file, reading->crs, crs));
    const char *warped_to = reading->crs && !crs_same(reading->crs, *crs) ? *crs : NULL;
    TRY(raster_file_describe(reading->arena, file, reading->crs, &raster->meaning));
    if (reading->find && (double)file->size[0] * file->size[1] > large_raster &&
        reading->find(reading->context, *crs, &extent) == OK) {
        RasterFile cropped = *file; // a tile may lie wholly outside the domain
        if (raster_file_crop(&cropped, reading->crs, warped_to, extent) == OK)
            *file = cropped;
    }
    TRY(raster_file_extent(file, reading->crs, warped_to, &extent, NULL));
    for (int a = 0; a < 2; a++)
        raster->min[a] = extent.min[a], raster->max[a] = extent.max[a];
    TRY(copy_to_memory(reading));
    TRY(turn_upright(reading, warped_to));
    return load_values(reading, raster);
}

Status raster_try_read(Arena *arena, RasterSource source, RasterPartFinder *find,
                       const void *context, const char **crs, Raster *raster) {
    Reading reading = {.arena = arena, .path = source.path, .find = find, .context = context};
    *raster = (Raster){0};
    gdal_begin();
    Status status = read_raster(&reading, source, crs, raster);
    if (reading.grid)
        GDALClose(reading.grid);
    raster_file_close(&reading.file);
    return gdal_end(status);
}

Status raster_read(Arena *arena, RasterSource source, const char **crs, Raster *raster) {
    TRY(raster_try_read(arena, source, NULL, NULL, crs, raster));
    return raster->is_too_large ? SPINDRIFT_BAD_INPUT : OK; // with check_whole's message
}

Status raster_read_part(Arena *arena, RasterSource source, const char *crs, Rectangle part,
                        bool may_slant, Raster *raster) {
    RasterMap map;
    MapGrid grid = {.crs = crs};
    double gaps = 0, sizes[2];
    TRY(raster_map_open(arena, source, &crs, &map));
    TRY(raster_map_require_crs(&map, &grid));
    *raster = (Raster){.meaning = map.meaning};
    const Rectangle *extent = may_slant ? &map.outer : &map.inner;
    for (int a = 0; a < 2; a++) {
        raster->min[a] = grid.min[a] = fmax(part.min[a], extent->min[a]);
        raster->max[a] = fmin(part.max[a], extent->max[a]);
        sizes[a] = fmax(ceil((raster->max[a] - raster->min[a]) / map.resolution[a]), 64);
    }
    if (!(raster->max[0] > raster->min[0] && raster->max[1] > raster->min[1]))
        return may_slant ? OK : BAD_INPUT("%s: it covers none of the domain", source.path);
    if (!(sizes[0] * sizes[1] <= MOST_RASTER_CELLS))
        return BAD_INPUT("%s: more than the limit of %d of its cells are within the domain",
                         source.path, MOST_RASTER_CELLS);
    for (int a = 0; a < 2; a++) {
        raster->size[a] = grid.size[a] = (size_t)sizes[a];
        raster->step[a] = grid.step[a] = (raster->max[a] - raster->min[a]) / sizes[a];
        raster->first[a] = map_grid_centre(&grid, a, 0);
    }
    RasterBlend blend = {0};
    TRY_ALLOCATE(arena, blend.sum, map_grid_cells(&grid));
    TRY_ALLOCATE(arena, blend.share, map_grid_cells(&grid));
    TRY_ALLOCATE(arena, raster->is_gap, map_grid_cells(&grid));
    TRY(raster_map_survey(&map, &grid, &gaps));
    TRY(raster_map_blend(&map, &grid, blend));
    raster->values = blend.sum;
    for (size_t cell = 0; cell < map_grid_cells(&grid); cell++)
        blend.sum[cell] = blend.share[cell] > 0 ? blend.sum[cell] / blend.share[cell] : NAN;
    mark_gaps(raster);
    gdal_begin();
    return gdal_end(gaps_fill(source.path, raster->values, raster->size[0], raster->size[1]));
}
