// Solids: where a straight path first meets one, and which element of its surface that is.
#pragma once

#include "dsmc/cells.h"
#include "dsmc/maxwellian.h"
#include "shapes/shape.h"

#define SKIN 4e-7f // a few roundings of a position: surfaces are this thick

// The part of a polygon's or box's edge that is in the domain. Edges run anticlockwise.
typedef struct {
    Vertex start, direction;
    float length;
    int first_column, columns;
} BodyEdge;

// Its elements are the side, in `layers` of `columns`, and then in 3-D the bottom and the top,
// which have `cap_cells` over the box from `low` to `high`.
typedef struct {
    Shape shape;
    Float3 low, high; // the part of its bounding box that is in the domain
    int first_edge, edge_count;
    int first_element, columns, layers, cap_cells[2];
} Body;

typedef struct {
    const Body *bodies;
    const BodyEdge *edges;
    const Vertex *vertices;
    int count;
} Bodies;

// The earliest meeting with a surface found so far.
typedef struct {
    float time;
    int surface; // a side, or SIDE_COUNT + a body; -1 for none
    int element; // of a body; -1 for none
    Frame3 frame;
} Contact;

// The body that holds this point; -1 if there is none.
SHARED_FN int body_at(const Bodies *solids, Float3 at) {
    for (int b = 0; b < solids->count; b++) {
        const Shape *shape = &solids->bodies[b].shape;
        if (shape_may_reach(shape, at, 0.0f) &&
            shape_surface(shape, solids->vertices, at).distance < 0.0f)
            return b;
    }
    return -1;
}

SHARED_FN int division(float at, float low, float high, int count) {
    return (int)clampf((at - low) / maxf(high - low, SKIN) * (float)count, 0.0f,
                       (float)(count - 1));
}

SHARED_FN int cap_first_element(const Body *body, bool top) {
    return body->first_element + body->layers * body->columns +
           (top ? body->cap_cells[0] * body->cap_cells[1] : 0);
}

DEVICE_FN bool is_beside(const Body *body, float z) {
    return z >= body->shape.min.z - SKIN && z <= body->shape.max.z + SKIN;
}

DEVICE_FN void meet_side(const Body *body, int surface, float time, float z, int column,
                         Float3 normal, Vertex along, Contact *contact) {
    int layer = division(z, body->low.z, body->high.z, body->layers);
    contact->time = time;
    contact->surface = surface;
    contact->element = body->first_element + layer * body->columns + column;
    contact->frame.normal = normal;
    contact->frame.along = vec3(along.x, along.y, 0.0f);
    contact->frame.across =
        vec3(-normal.z * along.y, normal.z * along.x, normal.x * along.y - normal.y * along.x);
}

DEVICE_FN void meet_edge(const Body *body, int surface, const BodyEdge *edge, Float3 at, Float3 v,
                         Contact *contact) {
    Vertex d = edge->direction;
    float x = at.x - edge->start.x, y = at.y - edge->start.y;
    float gap = x * d.y - y * d.x, approach = v.y * d.x - v.x * d.y;
    if (approach <= 0.0f || gap < -SKIN || maxf(gap, 0.0f) >= approach * contact->time)
        return;
    float time = maxf(gap, 0.0f) / approach, z = at.z + time * v.z;
    float along = (x + time * v.x) * d.x + (y + time * v.y) * d.y;
    if (along >= -SKIN && along <= edge->length + SKIN && is_beside(body, z))
        meet_side(body, surface, time, z,
                  edge->first_column + division(along, 0.0f, edge->length, edge->columns),
                  vec3(d.y, -d.x, 0.0f), d, contact);
}

// The root at which a t^2 + 2 b t + c, the squared distance from the axis less the squared radius,
// turns negative.
DEVICE_FN void meet_cone(const Body *body, int surface, Float3 at, Float3 v, Contact *contact) {
    const Shape *cone = &body->shape;
    float taper = (cone->base_radius - cone->top_radius) / (cone->max.z - cone->min.z);
    float x = at.x - 0.5f * (cone->min.x + cone->max.x);
    float y = at.y - 0.5f * (cone->min.y + cone->max.y);
    float radius = cone->base_radius - taper * (at.z - cone->min.z), widening = -taper * v.z;
    float a = v.x * v.x + v.y * v.y - widening * widening;
    float b = x * v.x + y * v.y - radius * widening, c = x * x + y * y - radius * radius;
    if (b * b <= a * c || (b >= 0.0f && a >= 0.0f))
        return;
    float root = sqrtf(b * b - a * c), time = b <= 0.0f ? c / (root - b) : -(root + b) / a;
    if (time < 0.0f && c < -2.0f * SKIN * radius)
        return;
    time = maxf(time, 0.0f);
    Float3 hit = add_scaled3(at, v, time);
    if (time >= contact->time || !is_beside(body, hit.z))
        return;
    Float3 normal = cone_side(cone, hit).normal;
    float level = sqrtf(normal.x * normal.x + normal.y * normal.y);
    Vertex along = {-normal.y / level, normal.x / level};
    int column = division(atan2f(-normal.y, -normal.x), -PI_F, PI_F, body->columns);
    meet_side(body, surface, time, hit.z, column, normal, along, contact);
}

DEVICE_FN void meet_cap(const Body *body, int surface, const Vertex *vertices, Float3 at, Float3 v,
                        Contact *contact) {
    bool top = v.z < 0.0f;
    float gap = top ? at.z - body->shape.max.z : body->shape.min.z - at.z;
    if (gap < -SKIN || maxf(gap, 0.0f) >= fabsf(v.z) * contact->time)
        return;
    float time = maxf(gap, 0.0f) / fabsf(v.z);
    Float3 hit = add_scaled3(at, v, time);
    if (shape_surface(&body->shape, vertices, hit).distance > SKIN)
        return;
    int row = division(hit.y, body->low.y, body->high.y, body->cap_cells[1]);
    contact->time = time;
    contact->surface = surface;
    contact->element = cap_first_element(body, top) + row * body->cap_cells[0] +
                       division(hit.x, body->low.x, body->high.x, body->cap_cells[0]);
    contact->frame.normal = vec3(0.0f, 0.0f, top ? 1.0f : -1.0f);
    contact->frame.along = unit_vector(0);
    contact->frame.across = unit_vector(1);
}

// Replaces the contact if the path from `at` meets a body sooner.
DEVICE_FN void meet_bodies(const Bodies *solids, Float3 at, Float3 v, Contact *contact) {
    float reach = length3(v) * contact->time + SKIN;
    for (int b = 0; b < solids->count; b++) {
        const Body *body = &solids->bodies[b];
        if (!shape_may_reach(&body->shape, at, reach))
            continue;
        if (body->shape.kind == SHAPE_CONE)
            meet_cone(body, SIDE_COUNT + b, at, v, contact);
        for (int e = 0; e < body->edge_count; e++)
            meet_edge(body, SIDE_COUNT + b, &solids->edges[body->first_edge + e], at, v, contact);
        if (body->cap_cells[0] > 0)
            meet_cap(body, SIDE_COUNT + b, solids->vertices, at, v, contact);
    }
}
