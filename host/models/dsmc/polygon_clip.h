// Clips a polygon by a line along x or y, by the method of Sutherland and Hodgman.
#pragma once

#include "base/arena.h"

typedef struct {
    double *at[2];
    size_t count;
} DsmcPolygon;

// Keeps the part where sign * (coordinate - limit) <= 0.
Status dsmc_clip_polygon(Arena *arena, int axis, double limit, double sign, DsmcPolygon *corners);
