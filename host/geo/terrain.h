// The height of the ground: flat, a profile along x, or rasters.
#pragma once

#include "case/series.h"
#include "case/settings.h"
#include "geo/raster_map.h"

typedef struct {
    const Node *node;
    const char *file, *crs, *unit, *variable;
    int64_t band;
    int positive;
    double no_data;
    TableFormat format;
} TileSettings;

typedef struct {
    const Node *node;
    LIST_OF(TileSettings) file;
    LIST_OF(Vector) profile;
    double elevation;
    int positive;
    const char *crs, *unit, *variable;
    int64_t band;
    double no_data;
    TableFormat format;
} TerrainSettings;

extern const Setting terrain_settings[];

typedef struct {
    const char *crs;       // of the case, as WKT; NULL if it has none
    double min[2], max[2]; // infinite along an axis that the terrain does not vary on
    double lowest, highest;
    double resolution; // the finest cell; infinite if there is no raster
    Series profile;
    Raster *rasters; // the first that covers a place gives its height
    size_t raster_count;
    RasterMap *maps; // in their place, after terrain_open
    size_t map_count;
    const Node *node;
} Terrain;

// `crs` is the case's key of that name, or NULL. A case without terrain has flat ground at 0.
// Of a file that is too large, only the part between the corners is read. Their nodes
// may be NULL.
Status terrain_read(Arena *arena, const TerrainSettings *settings, const Node *crs,
                    const Place corners[2], Terrain *terrain);

// Reads only a part of each file, whose own axes may slant across it.
Status terrain_read_within(Arena *arena, const TerrainSettings *settings, const Node *crs,
                           Rectangle part, Terrain *terrain);

double terrain_height(const Terrain *terrain, double x, double y);
// The mean over a square, so that detail finer than a model's grid does not alias.
double terrain_mean_height(const Terrain *terrain, double x, double y, double width);

// Refuses a rectangle that reaches beyond the terrain by more than `slack`, and warns of holes in
// it.
Status terrain_require_cover(const Terrain *terrain, const double min[2], const double max[2],
                             double slack);

// A terrain may instead be opened, and sampled onto grids. Only the part of a file that a grid
// needs is read. On the sphere, its extent and resolution are in degrees. The lowest and highest
// are not known for files.
Status terrain_open(Arena *arena, const TerrainSettings *settings, const Node *crs, bool on_sphere,
                    Terrain *terrain);
// Refuses a grid that reaches beyond the terrain, or over marks of gaps, and warns of holes.
Status terrain_check_cover(const Terrain *terrain, const MapGrid *grid);
// Warns, once, of a file that ends far above or below the later ones. The grid is a whole one.
Status terrain_check_seams(const Terrain *terrain, const MapGrid *grid, bool *is_warned);
// The mean height of each cell.
Status terrain_sample(const Terrain *terrain, const MapGrid *grid, float *heights);

// For terrain_grid.c.
Status terrain_check_height(const char *path, double height);
