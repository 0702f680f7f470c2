// The signed distance to one part of a mesh, on a grid.
#pragma once

#include "geo/shape_set.h"
#include "geo/triangles.h"

// Appends one part as a grid of distances. A closed part is solid. A sheet,
// or any wall thinner than the set's unit, is thickened to that, so that nothing passes it.
Status mesh_add_part(Arena *arena, TriangleMesh part, bool is_closed, ShapeSet *set);
