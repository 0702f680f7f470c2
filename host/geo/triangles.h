// Surfaces of triangles.
#pragma once

#include "device/portable.h"

typedef struct {
    Float3 corner[3];
} Triangle;

typedef struct {
    Triangle *triangles;
    size_t count;
} TriangleMesh;
