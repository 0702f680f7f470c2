// The grid. Molecules collide and are sampled in bins: one for each member of the ensemble and
// cell, with a member's bins together.
#pragma once

#include "device/lanes_math.h"

// The cell at x is scale * x, or on a stretched axis scale * ln(1 + growth * x). Gathered cells are
// looked up: guide[scale * x] is the cell at x or the one before it.
typedef struct {
    float length, scale, growth;
    int cells;
    const float *edges; // NULL unless the cells are gathered
    const int *guide;
} DsmcCellAxis;

typedef struct {
    DsmcCellAxis axis[3]; // in 2-D, z has one cell and no length
    int dimensions, cell_count;
    int first_member, members; // those that this rank follows
    bool axisymmetric;         // about a line along x. The velocity in z is then that around it.
    float inner_radius;        // at y = 0
} DsmcCellGrid;

// `at` is from 0 to the length.
DEVICE_FN LaneInts uniform_cells(DsmcCellAxis axis, Lanes at) {
    return lanes_truncate(lanes_at_most(axis.scale * at, (float)(axis.cells - 1)));
}

// ln(1 + x), with its relative accuracy for small x: a slight stretch has a large scale.
DEVICE_FN Lanes log_one_plus(Lanes x) {
#if DEVICE_IS_GPU
    return log1pf(x);
#else
    Lanes sum = 1.0f + x;
    return lanes_log(sum) + (x - (sum - 1.0f)) / sum; // restores what rounding took from the sum
#endif
}

DEVICE_FN LaneInts gathered_cells(DsmcCellAxis axis, Lanes at) {
    LaneInts cells = lanes_truncate(axis.scale * at);
    UNROLL EACH_LANE(lane) {
        int cell = axis.guide[LANE(cells, lane)];
        LANE(cells, lane) = mini(cell + (LANE(at, lane) >= axis.edges[cell + 1]), axis.cells - 1);
    }
    return cells;
}

DEVICE_FN LaneInts axis_cells(DsmcCellAxis axis, Lanes at) {
    if (axis.edges)
        return gathered_cells(axis, at);
    return uniform_cells(axis, axis.growth != 0.0f ? log_one_plus(axis.growth * at) : at);
}

DEVICE_FN int axis_cell(DsmcCellAxis axis, float at) {
    return LANE(axis_cells(axis, lanes_of(at)), 0);
}

DEVICE_FN float axis_edge(DsmcCellAxis axis, int cell) {
    if (axis.edges)
        return axis.edges[cell];
    float even = (float)cell / axis.scale;
    return axis.growth != 0.0f ? expm1f(even) / axis.growth : even;
}

DEVICE_FN int grid_cell(const DsmcCellGrid *grid, Float3 at) {
    const DsmcCellAxis *axis = grid->axis;
    int row = axis_cell(axis[2], at.z) * axis[1].cells + axis_cell(axis[1], at.y);
    return row * axis[0].cells + axis_cell(axis[0], at.x);
}

SHARED_FN Float3 grid_clamp(const DsmcCellGrid *grid, Float3 at) {
    return vec3(clampf(at.x, 0.0f, grid->axis[0].length), clampf(at.y, 0.0f, grid->axis[1].length),
                clampf(at.z, 0.0f, grid->axis[2].length));
}

// Of an axisymmetric grid, and never quite 0.
SHARED_FN float radius_at(const DsmcCellGrid *grid, float y) {
    return maxf(y + grid->inner_radius, 1e-12f);
}

// Sides are numbered x_min, x_max, y_min and so on. These are the two axes that run along one.
enum { DSMC_SIDE_COUNT = 6 };
SHARED_FN int side_along(int side) { return side < 2 ? 1 : 0; }
SHARED_FN int side_across(int side) { return side < 4 ? 2 : 1; }

SHARED_FN Float3 unit_vector(int axis) {
    return vec3(axis == 0 ? 1.0f : 0.0f, axis == 1 ? 1.0f : 0.0f, axis == 2 ? 1.0f : 0.0f);
}
