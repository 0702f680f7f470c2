// Makes solids of the lines of `walls`.
#pragma once

#include "water/solids.h"
#include "water/walls.h"

// The domain reaches `size` from `origin`, in metres. A slice gets a box where it cuts a wall.
Status sph_sea_walls_add(Arena *arena, const Walls *walls, const double origin[3],
                         const double size[3], WaterSolids *solids);
