// The solids of a case, and what the force on each of their shapes counts towards.
#pragma once

#include "geo/shapes.h"

typedef struct {
    int32_t named, building; // each is an index, or -1
    bool is_image;           // of another shape, across a periodic side
} ShapeOwner;

// Starts with `set` empty but given its frame, and the rest zero.
typedef struct {
    ShapeSet set;
    ShapeOwner *owners; // one for each shape
    const char **names; // solids may share one
    size_t named_count, building_count;
} WaterSolids;

// Appends the solid's shapes: one, or one for each of its buildings.
Status water_solids_add(Arena *arena, const SolidSettings *solid, WaterSolids *solids);
// Appends a moved copy of a shape, with the same owner, as a periodic side needs.
Status water_solids_add_image(Arena *arena, size_t original, Float3 shift, WaterSolids *solids);
