// A regular grid of cells in metres or on the sphere, or a window of one. Arrays over it run west
// to east, then south to north. Whatever is sampled onto a cell is the same in every window.
#pragma once

#include "geo/place.h"

#define EARTH_RADIUS 6371000.0 // m, the mean
#define RADIANS_PER_DEGREE (M_PI / 180)

typedef struct {
    const char *crs; // NULL for plain metres; CRS_LONGITUDE_LATITUDE on the sphere
    bool on_sphere;  // x and y are then degrees east and north, and x may run past 180
    double min[2];   // the south-west corner of the whole grid
    double step[2];
    ptrdiff_t first[2]; // the window's first cell; 0 for the whole grid, negative for a halo
    size_t size[2];     // of the window
} MapGrid;

static inline size_t map_grid_cells(const MapGrid *grid) { return grid->size[0] * grid->size[1]; }

// The coordinate of a cell's centre; `cell` counts from the window's first, and may be a fraction.
static inline double map_grid_centre(const MapGrid *grid, int axis, double cell) {
    return grid->min[axis] + ((double)grid->first[axis] + cell + 0.5) * grid->step[axis];
}

// The inverse. On the sphere, a longitude should have been through map_grid_unwrap.
static inline double map_grid_index(const MapGrid *grid, int axis, double at) {
    return (at - grid->min[axis]) / grid->step[axis] - 0.5 - (double)grid->first[axis];
}

static inline MapGrid map_grid_rows(const MapGrid *grid, ptrdiff_t first, size_t count) {
    MapGrid window = *grid;
    window.first[1] += first;
    window.size[1] = count;
    return window;
}

// The same, but ending with the grid's rows if there are fewer.
static inline MapGrid map_grid_band(const MapGrid *grid, size_t first, size_t most) {
    size_t left = grid->size[1] - first;
    return map_grid_rows(grid, (ptrdiff_t)first, left < most ? left : most);
}

// Where square tiles, counted from the whole grid's corner, start in the window: at 0 or before.
static inline ptrdiff_t map_grid_tile_start(const MapGrid *grid, int axis, ptrdiff_t width) {
    return -((grid->first[axis] % width + width) % width);
}

// A longitude moved by whole turns to lie nearest to another.
static inline double longitude_near(double longitude, double other) {
    return longitude + 360 * round((other - longitude) / 360);
}

// On the sphere, x moved by whole turns to lie nearest to the window's middle.
static inline double map_grid_unwrap(const MapGrid *grid, double x) {
    double middle = map_grid_centre(grid, 0, ((double)grid->size[0] - 1) / 2);
    return grid->on_sphere ? longitude_near(x, middle) : x;
}

// The metres in one unit of x or y, at this y.
static inline double map_grid_scale(const MapGrid *grid, int axis, double y) {
    if (!grid->on_sphere)
        return 1;
    return EARTH_RADIUS * RADIANS_PER_DEGREE * (axis == 0 ? cos(y * RADIANS_PER_DEGREE) : 1);
}

// A place of the case in the grid's coordinates. On the sphere, a list is [lon, lat].
Status map_grid_place(const MapGrid *grid, const Place *place, double at[2]);
