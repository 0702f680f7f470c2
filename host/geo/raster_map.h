// A raster that stays in its file and its own coordinate system. It is sampled onto grids, and only
// the cells that a grid needs are read.
#pragma once

#include "base/files.h"
#include "geo/map_grid.h"
#include "geo/raster.h"

// Turns a file's values into the quantity that is averaged, in place. Gaps are NaN.
typedef Status RasterRecode(const void *context, const char *path, float *values, size_t count);

typedef struct {
    RasterSource source;
    FileName file; // it is opened again for each reading, perhaps from another working folder
    RasterMeaning meaning;
    const char *crs; // NULL if it is the case's
    bool has_crs;
    int size[2];
    double to_cells[6];     // from its coordinates to columns and rows
    double middle;          // its central longitude; NaN unless it is in degrees
    int period;             // the columns that go once round the Earth, if it has them; else 0
    Rectangle inner, outer; // in the case's coordinates; infinite if it is too wide for them
    double resolution[2];   // in the case's coordinates
    const float *values;    // of a text file, which cannot be read in parts; else NULL
    struct RasterFilling {  // the whole, thinned and without gaps; made when a gap is first met
        Arena *arena;
        float *values;
    } * filling;
    // For the caller to set.
    float factor;
    RasterRecode *recode; // after the factor; may be NULL
    const void *context;
    bool has_classes; // so it is not interpolated
} RasterMap;

// `crs` is as for raster_read. The source's pointers and the arena must outlive the map.
Status raster_map_open(Arena *arena, RasterSource source, const char **crs, RasterMap *map);
// The same for values in memory, row by row, with GDAL's transform from columns and rows to their
// coordinates. Copies of the map may point to other values.
Status raster_map_of(Arena *arena, RasterSource source, const char *crs, const double transform[6],
                     const int size[2], const float *values, RasterMap *map);

// Refuses a map that has a coordinate system, for a grid that has none.
Status raster_map_require_crs(const RasterMap *map, const MapGrid *grid);

// Each cell's mean so far, times the share of the cell that it stands for; and that share.
typedef struct {
    float *sum, *share;
} RasterBlend;

// Adds the map's mean for as much of each cell as it covers and the blend still lacks.
Status raster_map_blend(const RasterMap *map, const MapGrid *grid, RasterBlend blend);
// Where the share is 0 and this map is nearer than `distance`, sets the sum to the map's nearest
// value, with gaps filled from their surroundings, and lowers `distance`.
Status raster_map_extend(const RasterMap *map, const MapGrid *grid, RasterBlend blend,
                         float *distance);
// Looks over the part under a grid, thinned if it is large. Refuses what `recode` refuses and
// undeclared marks of gaps, and gives the share of that part which is gaps.
Status raster_map_survey(const RasterMap *map, const MapGrid *grid, double *gaps);
// How far each point is outside the map, in its cells; infinite if it has no place there.
Status raster_map_outside(const RasterMap *map, const char *crs, size_t count, const double *x,
                          const double *y, double *cells);
