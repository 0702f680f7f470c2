// Pieces of surfaces on which a point can be chosen evenly.
#pragma once

#include "dsmc/body.h"

typedef enum { DSMC_PATCH_PARALLELOGRAM, DSMC_PATCH_TRIANGLE, DSMC_PATCH_CONE } DsmcPatchKind;

// It may reach beyond its surface, the domain or the gas. Of a cone it holds only the heights.
typedef struct {
    DsmcPatchKind kind;
    Float3 corner, along, across, normal;
    int body;         // of a cone
    float area_up_to; // the share of the surface that this and the patches before it have
} DsmcPatch;

typedef struct {
    Float3 at, normal;
    float density; // of the area, up to 1: a cone has less where it is narrow
} DsmcSurfacePoint;

DEVICE_FN const DsmcPatch *choose_patch(const DsmcPatch *patch, int count, float uniform) {
    for (int left = count; left > 1; left -= left / 2)
        patch += patch[left / 2 - 1].area_up_to <= uniform ? left / 2 : 0;
    return patch;
}

// `s` and `t` are from 0 to 1.
DEVICE_FN DsmcSurfacePoint patch_point(const DsmcGeometry *solids, const DsmcPatch *patch, float s,
                                       float t) {
    if (patch->kind == DSMC_PATCH_TRIANGLE && s + t > 1.0f)
        s = 1.0f - s, t = 1.0f - t;
    DsmcSurfacePoint point = {
        add_scaled3(add_scaled3(patch->corner, patch->along, s), patch->across, t), patch->normal,
        1.0f};
    if (patch->kind == DSMC_PATCH_CONE) {
        const Shape *cone = &solids->bodies[patch->body].shape;
        float rise = (point.at.z - cone->min.z) / (cone->max.z - cone->min.z);
        float radius = cone->base_radius + rise * (cone->top_radius - cone->base_radius);
        point.at.x = 0.5f * (cone->min.x + cone->max.x) + radius * cosf(2.0f * PI_F * s);
        point.at.y = 0.5f * (cone->min.y + cone->max.y) + radius * sinf(2.0f * PI_F * s);
        point.normal = cone_side(cone, point.at).normal;
        point.density = radius / maxf(cone->base_radius, cone->top_radius);
    }
    return point;
}

DEVICE_FN Float3 above_point(DsmcSurfacePoint point) {
    return add_scaled3(point.at, point.normal, DSMC_STANDOFF);
}

// Whether gas touches a surface at a point of its patches. Of a solid, it also gives the contact.
DEVICE_FN bool is_exposed(const DsmcCellGrid *grid, const DsmcGeometry *solids, int surface,
                          DsmcSurfacePoint point, DsmcContact *contact) {
    Float3 above = above_point(point), outside = sub3(above, grid_clamp(grid, above));
    if (dot3(outside, outside) > 0.0f || solid_at(solids, above) >= 0)
        return false;
    if (surface < DSMC_SIDE_COUNT)
        return true;
    *contact = contact_below(solids, point.at, point.normal);
    return contact->surface == surface;
}
