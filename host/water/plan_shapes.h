// The shapes of a case as a depth-averaged model sees them: from above, by their tops. A grid of
// one row is a vertical slice, whose shapes have x and z.
#pragma once

#include "geo/map_grid.h"
#include "geo/shapes.h"

// An empty set, with its origin at the grid and its cell as the unit.
Status plan_shapes_begin(Arena *arena, const MapGrid *grid, ShapeSet *set);
// A copy of the settings that shapes_add can take: a box in x and y gets no bottom or top.
Status plan_shape_settle(const ShapeSettings *given, const MapGrid *grid, ShapeSettings *settled);

// The cells of a window that a shape may stand on.
typedef struct {
    const ShapeSet *set;
    const Shape *shape;
    const MapGrid *grid;
    double origin[2];
    size_t first[2], end[2];
} PlanShape;

PlanShape plan_shape(const ShapeSet *set, size_t index, const MapGrid *grid);
// Its top over a cell's centre: NaN if it is not there, and infinite if it has none. That of a
// building is its height.
double plan_shape_top(const PlanShape *plan, size_t i, size_t j);
// The level of its lowest point.
double plan_shape_bottom(const PlanShape *plan);
