// A mesh as shapes: one for each of its parts.
#pragma once

#include "geo/mesh_file.h"

Status shapes_add_mesh(Arena *arena, const MeshSettings *settings, ShapeSet *set);
