// Surfaces of triangles, and the solids that they stand for.
#pragma once

#include "geo/shapes.h"

typedef struct {
    Float3 corner[3];
} Triangle;

typedef struct {
    Triangle *triangles;
    size_t count;
} Mesh;

// mesh_file.c: reads STL or OBJ, placed as the settings say, in the coordinates of the set.
Status mesh_read(Arena *arena, const struct MeshSettings *settings, const ShapeSet *set,
                 Mesh *mesh);

// mesh_field.c: appends one connected part as a grid of distances. A closed part is solid. A sheet,
// or any wall thinner than the set's unit, is thickened to that, so that nothing passes it.
Status mesh_add_part(Arena *arena, Mesh part, bool is_closed, ShapeSet *set);
