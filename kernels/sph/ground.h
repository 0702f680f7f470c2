// The ground, as a uniform cubic B-spline, and the solids near a place, as signed distances. The
// host uses these too, on its own copy of the site.
#pragma once

#include "sph/water.h"

SHARED_FN int patch_along(const SphSite *site, int axis, float at) {
    return (int)clampf(at * (1.0f / SPH_PATCH_SIZE), 0.0f, (float)(site->patches_along[axis] - 1));
}

SHARED_FN size_t patch_under(const SphSite *site, Float3 at) {
    return (size_t)patch_along(site, 1, at.y) * (size_t)site->patches_along[0] +
           (size_t)patch_along(site, 0, at.x);
}

// The four nodes around a place along one axis.
typedef struct {
    int first;
    float weight[4], slope[4];
} SphStencil;

SHARED_FN SphStencil stencil_at(float within) {
    int first = (int)within;
    float f = within - (float)first, g = 1.0f - f;
    SphStencil stencil = {
        first,
        {g * g * g * (1.0f / 6), 2.0f / 3 + f * f * (0.5f * f - 1.0f),
         2.0f / 3 + g * g * (0.5f * g - 1.0f), f * f * f * (1.0f / 6)},
        {-0.5f * g * g, f * (1.5f * f - 2.0f), g * (2.0f - 1.5f * g), 0.5f * f * f}};
    return stencil;
}

SHARED_FN SphStencil stencil_along(const SphSite *site, int axis, float at) {
    return stencil_at(
        clampf(at - (float)(SPH_PATCH_SIZE * patch_along(site, axis, at)), 0.0f, SPH_PATCH_SIZE) +
        0.5f);
}

SHARED_FN const float *patch_nodes(const SphSite *site, const SphPatch *patch, const SphStencil *x,
                                   const SphStencil *y) {
    return site->nodes +
           ((size_t)patch->slot * SPH_PATCH_NODES + (size_t)y->first) * SPH_PATCH_NODES + x->first;
}

typedef struct {
    float height, slope_x, slope_y;
} SphGround;

// `patch` is that of the place, and is loaded.
SHARED_FN SphGround ground_under(const SphSite *site, const SphPatch *patch, Float3 at) {
    SphGround ground = {patch->lowest, 0.0f, 0.0f};
    if (patch->lowest == patch->highest)
        return ground;
    SphStencil x = stencil_along(site, 0, at.x), y = stencil_along(site, 1, at.y);
    const float *nodes = patch_nodes(site, patch, &x, &y);
    ground.height = 0.0f;
    UNROLL for (int i = 0; i < 4; i++) {
        float height = 0.0f, slope = 0.0f;
        UNROLL for (int j = 0; j < 4; j++) {
            height += y.weight[j] * nodes[j * SPH_PATCH_NODES + i];
            slope += y.slope[j] * nodes[j * SPH_PATCH_NODES + i];
        }
        ground.height += x.weight[i] * height;
        ground.slope_x += x.slope[i] * height;
        ground.slope_y += site->dimensions == 3 ? x.weight[i] * slope : 0.0f;
    }
    return ground;
}

SHARED_FN Surface ground_surface(const SphSite *site, const SphPatch *patch, Float3 at) {
    SphGround ground = ground_under(site, patch, at);
    float cosine = 1.0f / sqrtf(1.0f + squaref(ground.slope_x) + squaref(ground.slope_y));
    return surface_at((at.z - ground.height) * cosine,
                      scale3(vec3(-ground.slope_x, -ground.slope_y, 1.0f), cosine));
}

// The shapes of a 2-D case lie in their own x and y.
SHARED_FN Float3 in_shape_space(int dimensions, Float3 at) {
    return dimensions == 2 ? vec3(at.x, at.z, at.y) : at;
}

SHARED_CALL Surface surface_of(int dimensions, const Shape *shape, const Vertex *vertices,
                               Float3 at) {
    Surface surface = shape_surface(shape, vertices, in_shape_space(dimensions, at));
    return surface_at(surface.distance, in_shape_space(dimensions, surface.normal));
}

SHARED_FN const Shape *patch_shape(const SphSite *site, const SphPatch *patch, uint32_t k) {
    return &site->shapes[site->shapes_by_patch[patch->first_shape + k]];
}

// The k-th solid of a patch. Beyond `reach`, the distance may be SHAPE_FAR.
SHARED_FN Surface solid_surface(const SphSite *site, const SphPatch *patch, uint32_t k, Float3 at,
                                float reach) {
    const Shape *shape = patch_shape(site, patch, k);
    if (!shape_may_reach(shape, in_shape_space(site->dimensions, at), reach))
        return surface_at(SHAPE_FAR, vec3(0.0f, 0.0f, 1.0f));
    return surface_of(site->dimensions, shape, site->vertices, at);
}

SHARED_FN Surface nearest_solid(const SphSite *site, const SphPatch *patch, Float3 at,
                                float reach) {
    Surface nearest = surface_at(SHAPE_FAR, vec3(0.0f, 0.0f, 1.0f));
    for (uint32_t k = 0; k < patch->shape_count; k++) {
        Surface surface = solid_surface(site, patch, k, at, reach);
        nearest = surface.distance < nearest.distance ? surface : nearest;
    }
    return nearest;
}
