// The kernels that sum what the water does to structures, and what of it crosses sections.
#pragma once

#include "loads/peaks.h"
#include "sph/sampling.h"

typedef struct {
    Float3 base;           // that moments are taken about, and heights measured from
    float cosine, sine;    // of the turn of its faces
    float foot_shares[4];  // of each face, in the length of wall whose foot water can reach
    float foot_heights[4]; // the mean for each face, above the base
} SphStructure;

SHARED_FN Float3 in_own_axes(const SphStructure *structure, Float3 vector) {
    return vec3(vector.x * structure->cosine + vector.y * structure->sine,
                vector.y * structure->cosine - vector.x * structure->sine, vector.z);
}

// Of x_min, x_max, y_min and y_max, the face whose outward normal is nearest to this one.
SHARED_FN int face_towards(Float3 normal) {
    return fabsf(normal.x) >= fabsf(normal.y) ? normal.x > 0.0f : 2 + (normal.y > 0.0f);
}

// The sums of a structure, in SPH_TOTALS_UNIT, are its force and its moment, and then two for each
// face and height.
enum { SPH_SUM_FACES = 6 };
enum { SPH_FACE_AREA, SPH_FACE_THRUST, SPH_FACE_SUMS };

typedef struct {
    SphWater water;
    int32_t *structures_of_shapes; // two for each shape; -1 for none
    SphStructure *structures;
    int64_t *sums;
    uint32_t sums_each, faces, heights;
    float height_step;
    double *loads;                  // that the sums become, as loads/peaks.h lays them out
    double force, moment, pressure; // the kernels' units, in SI
} SphLoadArgs;

// A short stretch of a section.
typedef struct {
    Float3 start, along; // the latter is a unit vector
    float first, end;    // distances from the start, which is that of the whole section
    float weight;        // makes up for the part of the window that is beyond the domain
    uint32_t section;
} SphSectionPiece;

typedef struct {
    SphWater water;
    SphSectionPiece *pieces;
    int64_t *discharges; // of each section, in SPH_TOTALS_UNIT; they are added to
    float duration;      // multiplies them
} SphSectionArgs;

DECLARE_KERNEL(sph_sum_loads, SphLoadArgs)
DECLARE_KERNEL(sph_convert_loads, SphLoadArgs)     // over the values of all the loads
DECLARE_KERNEL(sph_sum_discharges, SphSectionArgs) // over pieces
