// Straight lines among the solids, followed by sphere tracing (Hart 1996).
#pragma once

#include "sph/ground.h"

#define SIGHT_STEP 0.25f // the least, and less than any wall that holds water
#define ON_A_FACE 1e-2f  // a point so little within a solid is outside it

// Whether the line between two places nowhere runs deeper than `skin` into a solid.
DEVICE_CALL bool is_in_sight(const SphSite *site, const SphPatch *patch, Float3 from, Float3 to,
                             float skin) {
    from = in_shape_space(site->dimensions, from);
    to = in_shape_space(site->dimensions, to);
    Float3 low = min3(from, to), high = max3(from, to), way = sub3(to, from);
    for (uint32_t k = 0; k < patch->shape_count; k++) {
        const Shape *shape = patch_shape(site, patch, k);
        Float3 gap = max3(sub3(low, shape->max), sub3(shape->min, high));
        if (maxf(gap.x, maxf(gap.y, gap.z)) > -skin)
            continue;
        for (float length = length3(way), gone = 0.0f; gone < length;) {
            float room = shape_surface(shape, site->vertices, add_scaled3(from, way, gone / length))
                             .distance;
            if (room < -skin)
                return false;
            gone += maxf(room, SIGHT_STEP);
        }
    }
    return true;
}

// Going down from `at`, the first height that is outside the solids if `leaves`, and otherwise the
// first that is within one. It is 0 if the ground comes sooner.
DEVICE_FN float next_face_down(const SphSite *site, const SphPatch *patch, Float3 at, float ground,
                               bool leaves) {
    float before = at.z, after = 0.0f, lowest = ground + 2.0f * ON_A_FACE;
    bool is_found = false;
    // Steps past the face, and then bisects.
    while (is_found ? before - after > 0.1f * ON_A_FACE * maxf(1e-3f * before, 1.0f)
                    : before > lowest) {
        float room = nearest_solid(site, patch, at, SHAPE_FAR).distance + ON_A_FACE;
        if ((room > 0.0f) == leaves)
            is_found = true, after = at.z;
        else
            before = at.z;
        at.z =
            is_found ? 0.5f * (before + after) : maxf(at.z - maxf(fabsf(room), SIGHT_STEP), lowest);
    }
    return after;
}
