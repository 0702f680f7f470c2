// The triangles of a solid that is a mesh, with the results on them.
#pragma once

#include "export/vtk_file.h"

// The name of the solid on whose triangles a variable lies; NULL if it lies on none.
const char *mesh_surface_of(const Dataset *dataset, const char *variable);
// The arrays lose the solid's name, so that one name colours several meshes.
Status mesh_surface_read(const Dataset *dataset, const char *solid, double time, VtkPiece *piece);
