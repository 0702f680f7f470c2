// Cases, rasters and grids for the tests of what is sampled onto a grid.
#pragma once

#include "support.h"

#include "geo/crs.h"
#include "geo/gdal_session.h"
#include "geo/map_grid.h"

typedef double Field(double x, double y);

// Paths in the text are absolute.
static inline Status read_settings(const Setting *table, const char *text, void *settings) {
    Node *root = arena_allocate(test_arena(), 1, sizeof *root);
    TRY(document_parse(test_arena(), text, "case.yaml", root));
    return settings_read(test_arena(), table, root, "", settings);
}

static inline MapGrid metric_grid(double x, double y, double step, size_t columns, size_t rows) {
    return (MapGrid){.min = {x, y}, .step = {step, step}, .size = {columns, rows}};
}

static inline MapGrid sphere_grid(double x, double y, double step, size_t columns, size_t rows) {
    MapGrid grid = metric_grid(x, y, step, columns, rows);
    grid.crs = CRS_LONGITUDE_LATITUDE;
    grid.on_sphere = true;
    return grid;
}

static inline float *grid_array(const MapGrid *grid) {
    return arena_allocate(test_arena(), map_grid_cells(grid), sizeof(float));
}

static inline double cell_x(const MapGrid *grid, size_t cell) {
    return map_grid_centre(grid, 0, (double)(cell % grid->size[0]));
}

static inline double cell_y(const MapGrid *grid, size_t cell) {
    size_t row = cell / grid->size[0];
    return map_grid_centre(grid, 1, (double)row);
}

// A GeoTIFF of a field at the centres of a grid's cells.
static inline const char *write_raster(const char *name, MapGrid grid, Field *field) {
    const char *path = test_file(name, ""), *wkt = "";
    int columns = (int)grid.size[0], rows = (int)grid.size[1];
    float *values = grid_array(&grid);
    for (size_t cell = 0; cell < map_grid_cells(&grid); cell++)
        values[cell] = (float)field(cell_x(&grid, cell), cell_y(&grid, cell));
    if (grid.crs)
        assert_ok(crs_parse(test_arena(), grid.crs, &wkt));
    gdal_begin();
    GDALDatasetH file =
        GDALCreate(GDALGetDriverByName("GTiff"), path, columns, rows, 1, GDT_Float32, NULL);
    GDALSetProjection(file, wkt);
    GDALSetGeoTransform(file, (double[]){grid.min[0], grid.step[0], 0,
                                         grid.min[1] + rows * grid.step[1], 0, -grid.step[1]});
    require(GDALRasterIO(GDALGetRasterBand(file, 1), GF_Write, 0, 0, columns, rows,
                         values + (rows - 1) * columns, columns, rows, GDT_Float32, 0,
                         -columns * (int)sizeof(float)) == CE_None,
            "cannot write %s", path);
    GDALClose(file);
    gdal_end(OK);
    return path;
}

static inline MapGrid random_window(const MapGrid *grid) {
    MapGrid window = *grid;
    for (int a = 0; a < 2; a++) {
        window.first[a] = (ptrdiff_t)(test_random() * (double)grid->size[a]);
        window.size[a] = 1 + (size_t)(test_random() * (double)(grid->size[a] - window.first[a]));
    }
    return window;
}

static inline void assert_same_bits(const MapGrid *grid, const float *whole, const MapGrid *window,
                                    const float *part) {
    for (size_t j = 0; j < window->size[1]; j++)
        assert_memory_equal(part + j * window->size[0],
                            whole + (j + window->first[1]) * grid->size[0] + window->first[0],
                            window->size[0] * sizeof(float));
}
