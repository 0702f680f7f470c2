// The fixed part of a case: its domain, units, ground and solids.
#pragma once

#include "models/sph/settings.h"
#include "water/solids.h"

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
    SphSite site; // the host's copy. It holds the nodes of one patch at a time.
    size_t patch_count, listed_shapes;
} SphBasin;

// Reads the terrain and the solids, and settles the domain.
Status basin_read(Arena *arena, const SphSettings *settings, SphBasin *basin);
// Divides the domain into patches, and lists the solids near each.
Status basin_make_patches(Arena *arena, SphBasin *basin);
// Works out the nodes of a patch, into site.nodes, and returns it with slot 0.
SphPatch basin_survey_patch(SphBasin *basin, size_t index);

// An empty set of shapes in the kernels' coordinates.
ShapeSet basin_shape_set(const SphBasin *basin);
// Height of the ground in the kernels' coordinates.
double basin_ground(const SphBasin *basin, double x, double y);
// The top of the highest solid over a place, or NaN if there is none above the ground.
double basin_solid_top(const SphBasin *basin, double x, double y);

static inline double basin_local(const SphBasin *basin, int axis, double metres) {
    return (metres - basin->origin[axis]) / basin->scales.length;
}
static inline double basin_metres(const SphBasin *basin, int axis, double local) {
    return basin->origin[axis] + local * basin->scales.length;
}
