// Buildings from a GIS file of footprints with heights.
#pragma once

#include "geo/shape_set.h"

typedef struct {
    const Node *node;
    const char *file, *attribute, *unit, *layer, *encoding;
    double height;
} BuildingsSettings;

extern const Setting buildings_settings[];

// Appends a prism for each footprint.
Status shapes_add_buildings(Arena *arena, const BuildingsSettings *settings, ShapeSet *set);
