// Divides a mesh into closed shells and open sheets.
#pragma once

#include "base/arena.h"
#include "geo/triangles.h"

typedef struct {
    size_t first, count; // in MeshParts.triangles
    bool is_closed;
} MeshPart;

// The parts of a mesh, which may overlap. A closed part includes the walls of its cavities. A
// triangle that repeats another, or has two corners at one place, may be in none.
typedef struct {
    MeshPart *items;
    size_t count;
    uint32_t *triangles; // their numbers, part by part
    uint32_t *point_of;  // by corner, three to a triangle: one corner for all that are at its place
} MeshParts;

// Corners that round to the same multiple of `weld_length` are one. It warns of parts
// that are not closed, under the name of the file.
Status mesh_find_parts(Arena *arena, const char *file, TriangleMesh mesh, float weld_length,
                       MeshParts *parts);
