// The fixed part of a case: its domain, units, ground and solids.
#pragma once

#include "sph/water.h"
#include "water/solids.h"
#include "water/sph/problem.h"

// One of the kernels' units, in SI.
typedef struct {
    double length, time, speed, pressure, volume;
} SphScales;

typedef struct {
    int dimensions;
    double origin[3], size[3]; // in metres; in 2-D, the slice lies at origin[1]
    bool periodic[2];
    SphScales scales;
    Terrain terrain;
    WaterSolids solids;
    Friction friction; // without settings if the ground follows the law of the wall
    const SphSurroundings *surroundings; // the problem's
    SphSite site; // the host's copy. It holds the nodes of one patch at a time.
    size_t patch_count, listed_shapes;
} SphBasin;

// Reads the terrain and the solids, and settles the domain.
Status sph_basin_read(Arena *arena, const SphProblem *problem, SphBasin *basin);
// Divides the domain into patches, and lists the solids near each.
Status sph_basin_make_patches(Arena *arena, SphBasin *basin);
// Works out the nodes of a patch, into site.nodes, and returns it with slot 0.
SphPatch sph_basin_survey_patch(SphBasin *basin, size_t index);
// g n^2 in the kernels' units, for Manning's n.
double sph_basin_friction(const SphBasin *basin, double n);
// That of each square spacing of a patch.
Status sph_basin_survey_friction(const SphBasin *basin, size_t index, float *frictions);

// An empty set of shapes in the kernels' coordinates.
ShapeSet sph_basin_shape_set(const SphBasin *basin);
// Height of the ground in the kernels' coordinates.
double sph_basin_ground(const SphBasin *basin, double x, double y);
// The same, as a FloorPlanGround needs it.
static inline double sph_basin_ground_of(const void *basin, double x, double y) {
    return sph_basin_ground(basin, x, y);
}
// No ground is lower than this.
double sph_basin_lowest(const SphBasin *basin);
// Whether a shape's bounds overlap the domain in plan.
bool sph_basin_overlaps(const SphBasin *basin, const Shape *shape);
// The top of the highest solid over a place, or NaN if there is none above the ground.
double sph_basin_solid_top(const SphBasin *basin, double x, double y);

// A place in metres, in the kernels' coordinates. A z of NaN stands for the ground.
Float3 sph_basin_place(const SphBasin *basin, const double at[3]);
bool sph_basin_is_in_solid(const SphBasin *basin, const double at[3]);

static inline double sph_basin_local(const SphBasin *basin, int axis, double metres) {
    return (metres - basin->origin[axis]) / basin->scales.length;
}
static inline double sph_basin_metres(const SphBasin *basin, int axis, double local) {
    return basin->origin[axis] + local * basin->scales.length;
}
