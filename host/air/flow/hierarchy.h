// The grid's mesh and its coarser copies, on the device.
#pragma once

#include "base/arena.h"
#include "wind/field.h"
#include "wind/poisson.h"

typedef struct {
    bool closed_top;
    bool closed_y; // for ground that does not vary with y
    bool coarsens; // else there is only the finest mesh
} MeshPlan;

typedef struct {
    Mesh mesh;
    Interpolation along_x, along_y; // from the next coarser
    float *rhs, *values;
} Tier;

enum { MOST_TIERS = 32 };

typedef struct {
    Tier tiers[MOST_TIERS]; // finest first
    int count;
} Hierarchy;

// Gives the sizes of the meshes, and the bytes that hierarchy_fill will take.
double hierarchy_plan(Hierarchy *hierarchy, const WindGrid *grid, bool has_solids, MeshPlan plan);
// `grid` is in host memory, and `layers` on the device.
Status hierarchy_fill(Hierarchy *hierarchy, Device *device, const WindGrid *grid, MeshPlan plan,
                      const MeshLayer *layers);
