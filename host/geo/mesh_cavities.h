// Finds the closed shells of a mesh that are the walls of cavities in others.
#pragma once

#include "base/arena.h"
#include "geo/triangles.h"

// `shell_of` names the closed shell of each triangle by one of its triangles, or
// is NO_SHELL. A shell within another that faces the other way is a cavity, and takes that one's
// name.
#define NO_SHELL UINT32_MAX
Status mesh_join_cavities(Arena *arena, TriangleMesh mesh, uint32_t *shell_of);
