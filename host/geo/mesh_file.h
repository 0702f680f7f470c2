// STL, as text or binary, and Wavefront OBJ.
#pragma once

#include "geo/shape_set.h"
#include "geo/triangles.h"

typedef struct {
    const Node *node;
    const char *file;
    double scale, turn;
    Vector offset;
    int up;
} MeshSettings;

extern const Setting mesh_settings[];

// Placed as the settings say, in the coordinates of the set.
Status mesh_read(Arena *arena, const MeshSettings *settings, const ShapeSet *set,
                 TriangleMesh *mesh);
