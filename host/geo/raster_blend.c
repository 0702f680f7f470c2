// Samples a map onto a grid, one square tile of cells at a time. Only a tile's corners are
// converted exactly. Tiles are counted from the whole grid's corner, so a window makes no
// difference.
#include "geo/raster_patch.h"

enum { WIDEST_TILE = 64, WIDEST_PATCH = 1024, MOST_SAMPLES_ACROSS = 32, MOST_CACHED = 1 << 26 };
static const double widest_tile_degrees = 8;
static const double placing_error = 0.002; // of a cell, from the curvature within a tile

typedef struct {
    RasterReader reader;
    const MapGrid *grid;
    RasterBlend blend;
    float *distance; // NULL while blending
    ptrdiff_t width; // of a tile
} Sampler;

typedef struct {
    ptrdiff_t corner[2], first[2], end[2]; // cells of the window
    double at[2][4];                       // its corners' columns and rows: SW, SE, NW, NE
    double ratio[2];                       // cells of the map across one of the grid
    Rectangle cells;
} Tile;

static ptrdiff_t tile_width(const RasterMap *map, const MapGrid *grid) {
    double step = fmax(grid->step[0], grid->step[1]), most = WIDEST_TILE;
    for (int a = 0; a < 2; a++)
        most = fmin(most, WIDEST_PATCH * map->resolution[a] / grid->step[a]);
    if (grid->on_sphere)
        most = fmin(most, widest_tile_degrees / step);
    if (map->crs) // a chord of length L lies L^2 / 8R from its arc
        most =
            fmin(most, sqrt(8 * placing_error * EARTH_RADIUS / step / map_grid_scale(grid, 1, 0)));
    return (ptrdiff_t)fmax(most, 1);
}

static bool is_near_map(const Sampler *sampler, const Tile *tile) {
    const Rectangle *outer = &sampler->reader.map->outer;
    const MapGrid *grid = sampler->grid;
    for (int a = 0; a < 2; a++) {
        double span = outer->max[a] - outer->min[a], middle = (outer->max[a] + outer->min[a]) / 2;
        double at =
            map_grid_centre(grid, a, (double)tile->corner[a] + (double)(sampler->width - 1) / 2);
        at = a == 0 && grid->on_sphere ? longitude_near(at, middle) : at;
        if (fabs(at - middle) > 0.55 * span + sampler->reader.map->resolution[a] +
                                    (double)sampler->width * grid->step[a])
            return false;
    }
    return true;
}

static bool has_work(const Sampler *sampler, const Tile *tile) {
    for (ptrdiff_t j = tile->first[1]; j < tile->end[1]; j++)
        for (ptrdiff_t i = tile->first[0]; i < tile->end[0]; i++) {
            ptrdiff_t cell = j * (ptrdiff_t)sampler->grid->size[0] + i;
            float share = sampler->blend.share[cell];
            if (sampler->distance ? share == 0 && sampler->distance[cell] > 0 : share < 1)
                return true;
        }
    return false;
}

// False if it has no place in the map's coordinates.
static bool place_tile(const Sampler *sampler, Tile *tile) {
    for (int k = 0; k < 4; k++)
        for (int a = 0; a < 2; a++)
            tile->at[a][k] = map_grid_centre(
                sampler->grid, a, (double)(tile->corner[a] + (k >> a & 1) * sampler->width) - 0.5);
    raster_reader_locate(&sampler->reader, 4, true, tile->at[0], tile->at[1]);
    for (int a = 0; a < 2; a++) {
        const double *at = tile->at[a];
        if (!(fabs(at[0]) + fabs(at[1]) + fabs(at[2]) + fabs(at[3]) < 1e15))
            return false;
        tile->cells.min[a] = fmin(fmin(at[0], at[1]), fmin(at[2], at[3]));
        tile->cells.max[a] = fmax(fmax(at[0], at[1]), fmax(at[2], at[3]));
        tile->ratio[a] =
            hypot(tile->at[0][1 + a] - tile->at[0][0], tile->at[1][1 + a] - tile->at[1][0]) /
            (double)sampler->width;
    }
    return true;
}

// `east` and `north` are shares of the tile.
static inline double within(const double corners[4], double east, double north) {
    double south_edge = corners[0] + east * (corners[1] - corners[0]);
    return south_edge + north * (corners[2] + east * (corners[3] - corners[2]) - south_edge);
}

// Bilinear among the neighbours that have values; NaN if the nearest has none.
static inline double patch_value(const RasterPatch *patch, bool nearest, const double at[2]) {
    size_t low[2], high[2];
    double share[2];
    for (int a = 0; a < 2; a++) {
        double place = at[a] / patch->stride - 0.5 - patch->first[a], last = patch->size[a] - 1;
        place = place < 0 ? 0 : place > last ? last : place;
        low[a] = (size_t)(int)place, share[a] = place - (int)place;
        high[a] = low[a] + (share[a] > 0);
    }
    const float *below = patch->values + low[1] * (size_t)patch->size[0];
    const float *above = patch->values + high[1] * (size_t)patch->size[0];
    const double values[4] = {below[low[0]], below[high[0]], above[low[0]], above[high[0]]};
    double value = within(values, share[0], share[1]);
    if (!nearest && !isnan(value))
        return value;
    value = values[(share[0] >= 0.5) + 2 * (share[1] >= 0.5)];
    if (nearest || isnan(value))
        return value;
    double sum = 0, weights = 0;
    for (int k = 0; k < 4; k++) {
        double weight = (k & 1 ? share[0] : 1 - share[0]) * (k & 2 ? share[1] : 1 - share[1]);
        if (!isnan(values[k]))
            sum += weight * values[k], weights += weight;
    }
    return sum / weights;
}

static void blend_cell(const Sampler *sampler, const Tile *tile, const int samples[2], ptrdiff_t i,
                       ptrdiff_t j) {
    const RasterMap *map = sampler->reader.map;
    ptrdiff_t cell = j * (ptrdiff_t)sampler->grid->size[0] + i;
    float had = sampler->blend.share[cell];
    double sum = 0, width = (double)sampler->width;
    int found = 0;
    for (int n = 0; had < 1 && n < samples[1]; n++)
        for (int m = 0; m < samples[0]; m++) {
            double east = ((double)(i - tile->corner[0]) + (m + 0.5) / samples[0]) / width;
            double north = ((double)(j - tile->corner[1]) + (n + 0.5) / samples[1]) / width;
            double at[2] = {within(tile->at[0], east, north), within(tile->at[1], east, north)};
            if (at[1] < 0 || at[1] >= map->size[1] ||
                (!map->period && (at[0] < 0 || at[0] >= map->size[0])))
                continue;
            double value = patch_value(&sampler->reader.patch, map->has_classes, at);
            if (!isnan(value))
                sum += value, found++;
        }
    if (found == 0)
        return;
    float share = (float)found / (float)(samples[0] * samples[1]);
    bool completes = share >= 1 - had;
    sampler->blend.sum[cell] += (float)((completes ? 1 - had : share) * sum / found);
    sampler->blend.share[cell] = completes ? 1 : had + share;
}

static Status extend_cell(Sampler *sampler, const Tile *tile, ptrdiff_t i, ptrdiff_t j) {
    const RasterMap *map = sampler->reader.map;
    ptrdiff_t cell = j * (ptrdiff_t)sampler->grid->size[0] + i;
    double at[2], outside = 0, width = (double)sampler->width;
    for (int a = 0; a < 2; a++) {
        at[a] = within(tile->at[a], ((double)(i - tile->corner[0]) + 0.5) / width,
                       ((double)(j - tile->corner[1]) + 0.5) / width);
        if (a == 1 || !map->period)
            outside = fmax(outside, fmax(-at[a], at[a] - map->size[a]) * map->resolution[a]);
    }
    if (sampler->blend.share[cell] > 0 || (float)outside >= sampler->distance[cell])
        return OK;
    double value = patch_value(&sampler->reader.patch, map->has_classes, at);
    if (isnan(value)) {
        RasterPatch filled;
        TRY(raster_reader_filled(&sampler->reader, &filled));
        at[0] -= map->period ? map->period * floor(at[0] / map->period) : 0;
        value = patch_value(&filled, false, at);
    }
    sampler->blend.sum[cell] = (float)value;
    sampler->distance[cell] = (float)outside;
    return OK;
}

static Status sample_tile(Sampler *sampler, Tile *tile) {
    if (!(sampler->distance || is_near_map(sampler, tile)) || !has_work(sampler, tile) ||
        !place_tile(sampler, tile))
        return OK;
    const RasterMap *map = sampler->reader.map;
    int samples[2];
    for (int a = 0; a < 2; a++)
        samples[a] = (int)fmin(fmax(round(tile->ratio[a]), 1), MOST_SAMPLES_ACROSS);
    double stride = fmin(tile->ratio[0], tile->ratio[1]) / MOST_SAMPLES_ACROSS;
    TRY(raster_reader_load(&sampler->reader, tile->cells,
                           (int)fmin(fmax(stride, 1), fmin(map->size[0], map->size[1]))));
    TRY(raster_patch_recode(map, &sampler->reader.patch));
    for (ptrdiff_t j = tile->first[1]; j < tile->end[1]; j++)
        for (ptrdiff_t i = tile->first[0]; i < tile->end[0]; i++)
            if (sampler->distance)
                TRY(extend_cell(sampler, tile, i, j));
            else
                blend_cell(sampler, tile, samples, i, j);
    return OK;
}

static Status sample_tiles(Sampler *sampler) {
    const MapGrid *grid = sampler->grid;
    ptrdiff_t width = sampler->width, start[2], corner[2];
    for (int a = 0; a < 2; a++)
        start[a] = map_grid_tile_start(grid, a, width);
    for (corner[1] = start[1]; corner[1] < (ptrdiff_t)grid->size[1]; corner[1] += width) {
        for (corner[0] = start[0]; corner[0] < (ptrdiff_t)grid->size[0]; corner[0] += width) {
            Tile tile;
            for (int a = 0; a < 2; a++) {
                ptrdiff_t end = corner[a] + width, size = (ptrdiff_t)grid->size[a];
                tile.corner[a] = corner[a];
                tile.first[a] = corner[a] > 0 ? corner[a] : 0;
                tile.end[a] = end < size ? end : size;
            }
            TRY(sample_tile(sampler, &tile));
        }
        if (sampler->reader.file.dataset && GDALGetCacheUsed64() > MOST_CACHED)
            GDALFlushRasterCache(sampler->reader.file.band);
    }
    return OK;
}

Status raster_map_extend(const RasterMap *map, const MapGrid *grid, RasterBlend blend,
                         float *distance) {
    Sampler sampler = {.grid = grid, .blend = blend, .width = tile_width(map, grid)};
    sampler.distance = distance;
    Status status = raster_reader_begin(map, grid->crs, &sampler.reader);
    return raster_reader_end(&sampler.reader, status == OK ? sample_tiles(&sampler) : status);
}

Status raster_map_blend(const RasterMap *map, const MapGrid *grid, RasterBlend blend) {
    return raster_map_extend(map, grid, blend, NULL);
}
