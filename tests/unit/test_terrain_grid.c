#include "grids.h"

#include "geo/terrain.h"

static Status open_terrain(const char *text, bool on_sphere, Terrain *terrain) {
    TerrainSettings *settings = arena_allocate(test_arena(), 1, sizeof *settings);
    TRY(read_settings(terrain_settings, text, settings));
    return terrain_open(test_arena(), settings, NULL, on_sphere, terrain);
}

#define OPEN(terrain, on_sphere, ...) \
    assert_ok(open_terrain(arena_format(test_arena(), __VA_ARGS__), on_sphere, terrain))

static float *sample(const Terrain *terrain, const MapGrid *grid) {
    float *heights = grid_array(grid);
    assert_ok(terrain_sample(terrain, grid, heights));
    return heights;
}

static void assert_field(const Terrain *terrain, MapGrid grid, Field *field, double tolerance) {
    assert_ok(terrain_check_cover(terrain, &grid));
    const float *heights = sample(terrain, &grid);
    for (size_t cell = 0; cell < map_grid_cells(&grid); cell++)
        assert_near(heights[cell], field(cell_x(&grid, cell), cell_y(&grid, cell)), tolerance);
    for (int trial = 0; trial < 5; trial++) {
        MapGrid window = random_window(&grid);
        assert_same_bits(&grid, heights, &window, sample(terrain, &window));
    }
}

static double plane(double x, double y) { return 0.3 * x - 0.2 * y; }
static double chequered(double x, double y) {
    return plane(x, y) + (((int)x + (int)y) % 2 ? 5 : -5);
}
static double plane_in_feet(double x, double y) { return -plane(x, y) / 0.3048; }
static double holed(double x, double y) { return hypot(x - 50, y - 40) < 9 ? NAN : plane(x, y); }
static double marked(double x, double y) { return isnan(holed(x, y)) ? -999 : plane(x, y); }
static double one(double x, double y) { return 1; }
static double five(double x, double y) { return 5; }
static double globe(double lon, double lat) { return 100 * sin(lon * M_PI / 60) + lat; }

static void a_finer_grid_is_interpolated_and_a_coarser_averaged(void **state) {
    Terrain terrain;
    OPEN(&terrain, false, "{file: %s, positive: down, unit: ft}",
         write_raster("feet.tif", metric_grid(0, 0, 1, 100, 80), plane_in_feet));
    assert_field(&terrain, metric_grid(1, 1, 0.37, 200, 150), plane, 1e-5);
    OPEN(&terrain, false, "file: %s",
         write_raster("squares.tif", metric_grid(0, 0, 1, 600, 480), chequered));
    assert_field(&terrain, metric_grid(0, 0, 6, 100, 80), plane, 1e-4);
}

static void files_share_a_cell_by_the_area_that_each_covers(void **state) {
    Terrain terrain;
    OPEN(&terrain, false, "file: [%s, %s]",
         write_raster("a.tif", metric_grid(0, 0, 1, 13, 10), five),
         write_raster("b.tif", metric_grid(0, 0, 5, 6, 2), one));
    MapGrid grid = metric_grid(0, 0, 10, 3, 1);
    const float *heights = sample(&terrain, &grid);
    assert_near(heights[0], 5, 0);
    assert_near(heights[1], 0.3 * 5 + 0.7 * 1, 1e-6);
    assert_near(heights[2], 1, 0);
}

static void grids_and_files_cross_180_degrees(void **state) {
    Terrain terrain;
    OPEN(&terrain, true, "file: %s",
         write_raster("world.tif", sphere_grid(-180, -90, 1, 360, 180), globe));
    assert_field(&terrain, sphere_grid(120, -40, 0.7, 200, 90), globe, 0.04);
    assert_field(&terrain, sphere_grid(0, -60, 3, 120, 40), globe, 0.1);
    OPEN(&terrain, true, "file: [%s, %s]",
         write_raster("w.tif", sphere_grid(170, 0, 0.1, 100, 50), globe),
         write_raster("e.tif", sphere_grid(-180, 0, 0.1, 100, 50), globe));
    assert_near(terrain.max[0], 190, 1e-9);
    assert_field(&terrain, sphere_grid(-188, 1, 0.2, 80, 15), globe, 0.01);
}

static void a_file_in_degrees_is_placed_on_a_grid_in_metres(void **state) {
    Terrain terrain;
    OPEN(&terrain, false, "file: %s",
         write_raster("f.tif", sphere_grid(176, 50, 0.02, 300, 200), globe));
    MapGrid grid = metric_grid(terrain.min[0] + 5e3, terrain.min[1] + 5e3, 2000, 190, 200);
    grid.crs = terrain.crs;
    assert_ok(terrain_check_cover(&terrain, &grid));
    const float *heights = sample(&terrain, &grid);
    for (size_t cell = 0; cell < map_grid_cells(&grid); cell += 1013) {
        double x = cell_x(&grid, cell), y = cell_y(&grid, cell);
        assert_ok(crs_transform(grid.crs, CRS_LONGITUDE_LATITUDE, 1, &x, &y));
        assert_near(heights[cell], globe(x, y), 1e-3);
    }
    grid.min[0] += 3e6;
    assert_refused(terrain_check_cover(&terrain, &grid), "stretches lengths");
}

static void gaps_are_taken_from_the_next_file_or_filled(void **state) {
    Terrain terrain;
    MapGrid grid = metric_grid(0, 0, 1, 100, 80);
    const char *path = write_raster("holed.tif", grid, holed);
    OPEN(&terrain, false, "file: [%s, %s]", path, write_raster("plane.tif", grid, plane));
    assert_field(&terrain, grid, plane, 1e-5);
    OPEN(&terrain, false, "file: %s", path);
    assert_field(&terrain, grid, plane, 1.6); // the plane varies by 6.5 within the hole
    OPEN(&terrain, false, "file: %s", write_raster("marked.tif", grid, marked));
    assert_refused(terrain_check_cover(&terrain, &grid), "no_data: -999");
}

static void a_halo_takes_the_edge_but_a_grid_may_not_pass_it(void **state) {
    Terrain terrain;
    MapGrid grid = metric_grid(0, 0, 1, 100, 80), halo = map_grid_rows(&grid, -2, 1);
    OPEN(&terrain, false, "file: %s", write_raster("plane.tif", grid, plane));
    assert_near(sample(&terrain, &halo)[7], plane(7.5, 0.5), 1e-6);
    grid.size[0] += 3;
    assert_refused(terrain_check_cover(&terrain, &grid), "beyond the terrain");
}

// The file is sparse, and a hundred times larger than may be read whole.
static void only_the_window_is_read(void **state) {
    const char *path = test_file("huge.tif", "");
    gdal_begin();
    GDALDatasetH file = GDALCreate(GDALGetDriverByName("GTiff"), path, 200000, 200000, 1, GDT_Int16,
                                   (char *[]){"TILED=YES", "SPARSE_OK=YES", "BIGTIFF=YES",
                                              "BLOCKXSIZE=1024", "BLOCKYSIZE=1024", NULL});
    GDALSetGeoTransform(file, (double[]){0, 1, 0, 2e5, 0, -1});
    require(!GDALRasterIO(GDALGetRasterBand(file, 1), GF_Write, 150000, 50000, 1, 1, &(float){7}, 1,
                          1, GDT_Float32, 0, 0),
            "cannot write");
    GDALClose(file);
    gdal_end(OK);
    Terrain terrain;
    OPEN(&terrain, false, "file: %s", path);
    MapGrid grid = metric_grid(149999, 149998, 1, 3, 3);
    assert_ok(terrain_check_cover(&terrain, &grid));
    assert_memory_equal(sample(&terrain, &grid), ((float[9]){[4] = 7}), 9 * sizeof(float));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_finer_grid_is_interpolated_and_a_coarser_averaged),
        cmocka_unit_test(files_share_a_cell_by_the_area_that_each_covers),
        cmocka_unit_test(grids_and_files_cross_180_degrees),
        cmocka_unit_test(a_file_in_degrees_is_placed_on_a_grid_in_metres),
        cmocka_unit_test(gaps_are_taken_from_the_next_file_or_filled),
        cmocka_unit_test(a_halo_takes_the_edge_but_a_grid_may_not_pass_it),
        cmocka_unit_test(only_the_window_is_read)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
