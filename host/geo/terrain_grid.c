// A terrain that has been opened, on a grid.
#include <string.h>

#include "geo/crs.h"
#include "geo/terrain.h"

enum { BAND_CELLS = 1 << 22, ACROSS = 65, POINTS = ACROSS * ACROSS };
static const double most_stretch = 0.02; // of lengths, by the projection

static Status check_heights(const void *context, const char *path, float *heights, size_t count) {
    (void)context;
    for (size_t cell = 0; cell < count; cell++)
        TRY(terrain_check_height(path, heights[cell]));
    return OK;
}

static RasterMap map_of(const Terrain *terrain, size_t k) {
    RasterMap map = terrain->maps[k];
    map.recode = check_heights;
    return map;
}

static Status sample_band(Arena *scratch, const Terrain *terrain, const MapGrid *grid,
                          float *heights) {
    size_t cells = map_grid_cells(grid), bare = 0;
    RasterBlend blend = {memset(heights, 0, cells * sizeof *heights), NULL};
    TRY_ALLOCATE(scratch, blend.share, cells);
    for (size_t k = 0; k < terrain->map_count; k++) {
        RasterMap map = map_of(terrain, k);
        TRY(raster_map_blend(&map, grid, blend));
    }
    for (size_t cell = 0; cell < cells; cell++) {
        bare += blend.share[cell] == 0;
        heights[cell] /= blend.share[cell] > 0 ? blend.share[cell] : 1;
    }
    if (bare == 0)
        return OK;
    float *distance = NULL;
    TRY_ALLOCATE(scratch, distance, cells);
    for (size_t cell = 0; cell < cells; cell++)
        distance[cell] = INFINITY;
    for (size_t k = 0; k < terrain->map_count; k++) {
        RasterMap map = map_of(terrain, k);
        TRY(raster_map_extend(&map, grid, blend, distance));
    }
    return OK;
}

Status terrain_sample(const Terrain *terrain, const MapGrid *grid, float *heights) {
    size_t columns = grid->size[0], rows = grid->size[1];
    if (terrain->map_count == 0) {
        for (size_t cell = 0; cell < columns * rows; cell++)
            heights[cell] =
                cell >= columns
                    ? heights[cell - columns]
                    : (float)terrain_height(terrain, map_grid_centre(grid, 0, (double)cell), 0);
        return OK;
    }
    for (size_t row = 0; columns > 0 && row < rows; row += BAND_CELLS / columns + 1) {
        Arena scratch = {0};
        MapGrid band = map_grid_band(grid, row, BAND_CELLS / columns + 1);
        Status status = sample_band(&scratch, terrain, &band, heights + row * columns);
        arena_release(&scratch);
        TRY_AT(terrain->node, "file", status);
    }
    return OK;
}

// A UTM zone that was chosen for the middle of a wide file may not suit the grid.
static Status check_projection(const MapGrid *grid) {
    const double probe = 100;
    double x[2], y[2];
    for (int k = 0; k < 2; k++) {
        x[k] = map_grid_centre(grid, 0, (double)grid->size[0] / 2);
        y[k] = map_grid_centre(grid, 1, (double)grid->size[1] / 2) + k * probe;
    }
    TRY(crs_transform(grid->crs, CRS_LONGITUDE_LATITUDE, 2, x, y));
    double east = (longitude_near(x[1], x[0]) - x[0]) * cos(y[0] * RADIANS_PER_DEGREE);
    double stretch = probe / (hypot(east, y[1] - y[0]) * RADIANS_PER_DEGREE * EARTH_RADIUS) - 1;
    if (fabs(stretch) > most_stretch)
        return BAD_INPUT("the case's projection stretches lengths by %.0f%% at the grid, near "
                         "latitude %.2f, longitude %.2f; give a \"crs\" that suits this place",
                         100 * stretch, y[0], x[0]);
    return OK;
}

static bool is_beyond_extent(const Terrain *terrain, const MapGrid *grid, double x, double y) {
    x = grid->on_sphere ? longitude_near(x, (terrain->min[0] + terrain->max[0]) / 2) : x;
    return terrain->map_count == 1 || x < terrain->min[0] || x > terrain->max[0] ||
           y < terrain->min[1] || y > terrain->max[1];
}

// Several files may span a rectangle and still leave part of it out.
static Status check_outline(Arena *scratch, const Terrain *terrain, const MapGrid *grid) {
    double *x = NULL, *y = NULL, *outside = NULL;
    bool *is_covered = NULL;
    TRY_ALLOCATE(scratch, x, 3 * POINTS);
    TRY_ALLOCATE(scratch, is_covered, POINTS);
    y = x + POINTS, outside = y + POINTS;
    for (int k = 0; k < POINTS; k++) {
        int column = k % ACROSS, row = k / ACROSS;
        x[k] = map_grid_centre(grid, 0, ((double)grid->size[0] - 1) * column / (ACROSS - 1));
        y[k] = map_grid_centre(grid, 1, ((double)grid->size[1] - 1) * row / (ACROSS - 1));
    }
    for (const RasterMap *map = terrain->maps; map < terrain->maps + terrain->map_count; map++) {
        double slack = fmax(grid->step[0] / map->resolution[0], grid->step[1] / map->resolution[1]);
        TRY(raster_map_outside(map, grid->crs, POINTS, x, y, outside));
        for (int k = 0; k < POINTS; k++)
            is_covered[k] |= outside[k] <= fmax(slack / 2, 1);
    }
    int missed = 0, example = 0;
    for (int k = 0; k < POINTS; k++) {
        if (!is_covered[k] && is_beyond_extent(terrain, grid, x[k], y[k]))
            return BAD_INPUT("the grid reaches (%.10g, %.10g), which is beyond the terrain; that "
                             "covers (%.10g, %.10g) to (%.10g, %.10g)",
                             x[k], y[k], terrain->min[0], terrain->min[1], terrain->max[0],
                             terrain->max[1]);
        if (!is_covered[k])
            missed++, example = k;
    }
    if (missed > 0)
        warning("no terrain file covers %.2g%% of the grid, as at (%.10g, %.10g); the edge of the "
                "nearest is carried over it",
                100.0 * missed / POINTS, x[example], y[example]);
    return OK;
}

Status terrain_check_cover(const Terrain *terrain, const MapGrid *grid) {
    if (grid->crs && !grid->on_sphere)
        TRY(check_projection(grid));
    if (terrain->map_count == 0) {
        double min[2], max[2];
        for (int a = 0; a < 2; a++) {
            min[a] = map_grid_centre(grid, a, -0.5);
            max[a] = map_grid_centre(grid, a, (double)grid->size[a] - 0.5);
        }
        return terrain_require_cover(terrain, min, max, grid->step[0]);
    }
    Arena scratch = {0};
    Status status = check_outline(&scratch, terrain, grid);
    arena_release(&scratch);
    TRY(status);
    for (size_t k = 0; k < terrain->map_count; k++) {
        RasterMap map = map_of(terrain, k);
        double gaps = 0;
        TRY_AT(terrain->node, "file", raster_map_survey(&map, grid, &gaps));
        if (gaps > 0)
            warning("%s: %.2g%% of its cells under the grid have no data; where no other file "
                    "covers them, they are filled from their surroundings",
                    map.source.path, 100 * gaps);
    }
    return OK;
}

// Of some of the files, each where the earlier ones leave room.
static Status blend_files(Arena *scratch, const Terrain *terrain, size_t first, size_t end,
                          const MapGrid *grid, RasterBlend *blend) {
    TRY_ALLOCATE(scratch, blend->sum, map_grid_cells(grid));
    TRY_ALLOCATE(scratch, blend->share, map_grid_cells(grid));
    for (size_t k = first; k < end; k++) {
        RasterMap map = map_of(terrain, k);
        TRY(raster_map_blend(&map, grid, *blend));
    }
    return OK;
}

// A step higher than all of the file's own relief there is no cliff of the real ground.
static Status check_seam(Arena *scratch, const Terrain *terrain, size_t file, const MapGrid *grid,
                         bool *is_warned) {
    const double fewest_cells = 8, least_step = 1; // m
    RasterBlend own, later;
    TRY(blend_files(scratch, terrain, file, file + 1, grid, &own));
    size_t covered = 0;
    for (size_t k = 0; k < map_grid_cells(grid); k++)
        covered += own.share[k] > 0;
    if (covered == 0 || covered == map_grid_cells(grid))
        return OK;
    TRY(blend_files(scratch, terrain, file + 1, terrain->map_count, grid, &later));
    double lowest = INFINITY, highest = -INFINITY, steps = 0, count = 0;
    for (size_t j = 1, columns = grid->size[0]; j + 1 < grid->size[1]; j++)
        for (size_t k = j * columns + 1; k + 1 < (j + 1) * columns; k++) {
            const float *share = own.share + k;
            if (*share == 0)
                continue;
            double height = own.sum[k] / *share;
            lowest = fmin(lowest, height), highest = fmax(highest, height);
            bool is_edge = share[-1] * share[1] * *(share - columns) * share[columns] == 0;
            if (is_edge && later.share[k] > 0)
                steps += height - later.sum[k] / later.share[k], count++;
        }
    *is_warned = count >= fewest_cells && fabs(steps / count) > fmax(highest - lowest, least_step);
    if (*is_warned)
        warning("%s ends %.3g m %s the terrain around it, which makes a cliff that the water will "
                "meet. Check the files' datums and \"positive\", or add a file of a resolution "
                "between theirs",
                terrain->maps[file].source.path, fabs(steps / count),
                steps > 0 ? "above" : "below");
    return OK;
}

Status terrain_check_seams(const Terrain *terrain, const MapGrid *grid, bool *is_warned) {
    MapGrid coarse = *grid;
    for (int a = 0; a < 2; a++) {
        coarse.size[a] = grid->size[a] < ACROSS ? grid->size[a] : ACROSS;
        coarse.step[a] *= (double)grid->size[a] / (double)coarse.size[a];
    }
    for (size_t file = 0; file + 1 < terrain->map_count && !*is_warned; file++) {
        Arena scratch = {0};
        Status status = check_seam(&scratch, terrain, file, &coarse, is_warned);
        arena_release(&scratch);
        TRY_AT(terrain->node, "file", status);
    }
    return OK;
}
