// The tops of walls, dikes and ridges, which water may flow over.
#pragma once

#include "water/sph/initial_water.h"

typedef struct {
    Float3 at;
    Float3 away;  // level, from the crest to where the water that feeds it stands
    float length; // of crest that it stands for
} SphCrest;

typedef struct {
    SphCrest *items;
    size_t count;
} SphCrests;

// Those of solids other than buildings, and of the terrain unless it is vast.
Status sph_crests_find(Arena *arena, const SphBasin *basin, SphCrests *crests);
