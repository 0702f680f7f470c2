// Flight about an axis of symmetry. A molecule flies straight in space, and is then turned about
// the axis into the plane z = 0, where its path is a hyperbola. An edge stands for a cone and a
// circle for a sphere, and the meetings with them are exact.
#pragma once

#include "dsmc/body.h"

// The change of radius, and the velocities away from the axis and around it.
typedef struct {
    Lanes rise, radial, swirl;
} DsmcTurn;

// In no time it changes no bit.
DEVICE_FN DsmcTurn turn_to_plane(Lanes radius, Lanes radial, Lanes swirl, float time) {
    Lanes y = radius + time * radial, z = time * swirl;
    Lanes reached = lanes_at_least(lanes_sqrt(y * y + z * z), 1e-15f);
    Lanes cosine = y / reached, sine = z / reached;
    DsmcTurn turn = {(time * radial * (radius + y) + z * z) / (radius + reached),
                     radial * cosine + swirl * sine, swirl * cosine - radial * sine};
    return turn;
}

// Returns the place after a time, and turns the velocity.
DEVICE_FN Float3 revolved_place(const DsmcCellGrid *grid, Float3 at, Float3 *v, float time) {
    DsmcTurn turn =
        turn_to_plane(lanes_of(radius_at(grid, at.y)), lanes_of(v->y), lanes_of(v->z), time);
    v->y = LANE(turn.radial, 0), v->z = LANE(turn.swirl, 0);
    return vec3(at.x + time * v->x, at.y + LANE(turn.rise, 0), 0.0f);
}

// When a path from `gap` in front of a cone goes through it from the front; infinite if never. The
// gap is n.y r(t) + A + B t, and squaring gives a t^2 + 2 b t + c = 0. Its discriminant is taken in
// factors, since the two roots close up as the cone flattens to a disc.
DEVICE_FN float cone_time(float gap, Vertex n, float radius, Float3 v) {
    gap = gap > -DSMC_SKIN ? maxf(gap, 0.0f) : gap;
    const float radial = n.y * radius, A = gap - radial, B = v.x * n.x;
    if (fabsf(n.y) < 1e-7f)
        return B < 0.0f && gap >= 0.0f ? -gap / B : INFINITY;
    float a = n.y * n.y * (v.y * v.y + v.z * v.z) - B * B;
    float b = n.y * radial * v.y - A * B, c = gap * (radial - A);
    float discriminant = squaref(A * v.y - B * radius) - v.z * v.z * c;
    if (discriminant <= 0.0f)
        return INFINITY;
    float root = n.y * sqrtf(discriminant);
    float time = b * n.y <= 0.0f ? c / (root - b) : -(b + root) / a;
    bool is_mirror_image = (A + B * time) * n.y > DSMC_SKIN * fabsf(n.y); // beyond the apex
    return time >= 0.0f && !is_mirror_image ? time : INFINITY;
}

// Replaces the contact if the path meets the inner or the outer side sooner.
DEVICE_FN void meet_cylinders(const DsmcCellGrid *grid, Float3 at, Float3 v, DsmcContact *contact) {
    UNROLL for (int outer = 0; outer < 2; outer++) {
        Vertex normal = {0.0f, outer ? -1.0f : 1.0f};
        if (!outer && grid->inner_radius == 0.0f)
            continue;
        float time =
            cone_time(outer ? grid->axis[1].length - at.y : at.y, normal, radius_at(grid, at.y), v);
        if (time < contact->time)
            contact->time = time, contact->surface = 2 + outer;
    }
}

DEVICE_FN void meet_revolved_edge(const DsmcCellGrid *grid, const DsmcBody *body,
                                  const DsmcBodyEdge *edge, Float3 at, Float3 v,
                                  DsmcContact *contact) {
    const Vertex normal = {edge->direction.y, -edge->direction.x};
    const Float3 start = vec3(edge->start.x, edge->start.y, 0.0f);
    float gap = (at.x - start.x) * normal.x + (at.y - start.y) * normal.y;
    float time = cone_time(gap, normal, radius_at(grid, at.y), v);
    if (time < contact->time)
        meet_along_edge(body, edge, time, sub3(revolved_place(grid, at, &v, time), start), contact);
}

// The circle's centre is on the axis.
DEVICE_FN void meet_sphere(const DsmcCellGrid *grid, const DsmcBody *body, Float3 at, Float3 v,
                           DsmcContact *contact) {
    const Shape *circle = &body->shape;
    Float3 from = vec3(at.x - 0.5f * (circle->min.x + circle->max.x), radius_at(grid, at.y), 0.0f);
    float time = entry_time(dot3(v, v), dot3(from, v),
                            dot3(from, from) - squaref(circle->base_radius), circle->base_radius);
    if (time < contact->time)
        meet_round_side(body, time, revolved_place(grid, at, &v, time), contact);
}

// As meet_bodies. The hyperbola lies above its tangent.
DEVICE_FN void meet_revolved_bodies(const DsmcCellGrid *grid, const DsmcGeometry *solids, Float3 at,
                                    Float3 v, DsmcContact *contact) {
    DsmcBounds path = path_bounds(at, vec3(v.x, v.y, 0.0f), contact);
    path.high.y = at.y + contact->time * sqrtf(v.y * v.y + v.z * v.z);
    DsmcBvhWalk walk = solids->tree;
    for (int b; (b = bvh_next(solids->nodes, &walk, path)) >= 0;) {
        const DsmcBody *body = &solids->bodies[b];
        if (body->shape.kind == SHAPE_CONE)
            meet_sphere(grid, body, at, v, contact);
        for (int e = 0; e < body->edge_count; e++)
            meet_revolved_edge(grid, body, &solids->edges[body->first_edge + e], at, v, contact);
    }
}
