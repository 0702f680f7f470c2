// Solids: where a straight path first meets one, and which element of its surface that is.
#pragma once

#include "dsmc/cells.h"
#include "dsmc/facet.h"
#include "dsmc/maxwellian.h"
#include "shapes/shape.h"

// The part of a polygon's or box's edge that is in the domain. Edges run anticlockwise.
typedef struct {
    Vertex start, direction;
    float length;
    int first_column, columns;
} DsmcBodyEdge;

// How a solid's surface is divided. A mesh has an element for each facet. Any other solid has its
// side, in `layers` of `columns`, and then in 3-D the bottom and the top, in `cap_cells`.
typedef struct {
    Float3 low, high; // the part of the solid's bounding box that is in the domain
    int first, columns, layers, cap_cells[2];
    int first_facet, facet_count;
} DsmcElements;

// A solid, or one of its buildings, or one part of its mesh.
typedef struct {
    Shape shape;           // of a mesh, only the bounding box
    int surface;           // DSMC_SIDE_COUNT + the solid
    DsmcElements elements; // of the whole solid
    int first_edge, edge_count;
    DsmcBvhWalk facets;
    bool is_sheet; // a mesh with no inside
} DsmcBody;

typedef struct {
    const DsmcBody *bodies;
    const DsmcBodyEdge *edges;
    const Vertex *vertices;
    const DsmcFacet *facets;
    const DsmcBvhNode *nodes; // of all the trees
    DsmcBvhWalk tree;         // of the bodies
    int count;
} DsmcGeometry;

// The earliest meeting with a surface found so far.
typedef struct {
    float time;
    float lift;  // how far off the surface the molecule must then be put
    int surface; // a side, or that of a body; -1 for none
    int element; // of a body; -1 for none
    DsmcSurfaceFrame frame;
} DsmcContact;

SHARED_FN bool body_holds(const DsmcGeometry *solids, const DsmcBody *body, Float3 at) {
    if (body->shape.kind == SHAPE_MESH)
        return !body->is_sheet && facets_enclose(solids->facets, solids->nodes, body->facets, at);
    return shape_surface(&body->shape, solids->vertices, at).distance < 0.0f;
}

// The surface of a solid that holds this point; -1 if there is none.
SHARED_CALL int solid_at(const DsmcGeometry *solids, Float3 at) {
    const DsmcBounds point = {at, at};
    DsmcBvhWalk walk = solids->tree;
    for (int b; (b = bvh_next(solids->nodes, &walk, point)) >= 0;)
        if (body_holds(solids, &solids->bodies[b], at))
            return solids->bodies[b].surface;
    return -1;
}

SHARED_FN int division(float at, float low, float high, int count) {
    return (int)clampf((at - low) / maxf(high - low, DSMC_SKIN) * (float)count, 0.0f,
                       (float)(count - 1));
}

SHARED_FN int cap_first_element(const DsmcElements *elements, bool top) {
    return elements->first + elements->layers * elements->columns +
           (top ? elements->cap_cells[0] * elements->cap_cells[1] : 0);
}

DEVICE_FN bool is_beside(const DsmcBody *body, float z) {
    return z >= body->shape.min.z - DSMC_SKIN && z <= body->shape.max.z + DSMC_SKIN;
}

// Shear is measured level and anticlockwise, and then up the slope; on a level surface, along x and
// y.
DEVICE_FN DsmcSurfaceFrame surface_frame(Float3 normal) {
    float level = sqrtf(normal.x * normal.x + normal.y * normal.y);
    DsmcSurfaceFrame frame = {normal, unit_vector(0), unit_vector(1)};
    if (level > 1e-4f) {
        frame.along = vec3(-normal.y / level, normal.x / level, 0.0f);
        frame.across = vec3(-normal.z * frame.along.y, normal.z * frame.along.x, level);
    }
    return frame;
}

DEVICE_FN void set_contact(const DsmcBody *body, float time, float lift, int element,
                           DsmcSurfaceFrame frame, DsmcContact *contact) {
    DsmcContact sooner = {time, lift, body->surface, element, frame};
    *contact = sooner;
}

DEVICE_FN void meet_side(const DsmcBody *body, float time, float z, int column, Float3 normal,
                         DsmcContact *contact) {
    const DsmcElements *elements = &body->elements;
    int layer = division(z, elements->low.z, elements->high.z, elements->layers);
    set_contact(body, time, DSMC_SKIN, elements->first + layer * elements->columns + column,
                surface_frame(normal), contact);
}

// `hit` is on the edge's line, from its start.
DEVICE_FN void meet_along_edge(const DsmcBody *body, const DsmcBodyEdge *edge, float time,
                               Float3 hit, DsmcContact *contact) {
    Vertex d = edge->direction;
    float along = hit.x * d.x + hit.y * d.y;
    if (along >= -DSMC_SKIN && along <= edge->length + DSMC_SKIN)
        meet_side(body, time, hit.z,
                  edge->first_column + division(along, 0.0f, edge->length, edge->columns),
                  vec3(d.y, -d.x, 0.0f), contact);
}

DEVICE_FN void meet_edge(const DsmcBody *body, const DsmcBodyEdge *edge, Float3 at, Float3 v,
                         DsmcContact *contact) {
    Vertex d = edge->direction;
    float x = at.x - edge->start.x, y = at.y - edge->start.y;
    float gap = x * d.y - y * d.x, approach = v.y * d.x - v.x * d.y;
    if (approach <= 0.0f || gap < -DSMC_SKIN || maxf(gap, 0.0f) >= approach * contact->time)
        return;
    float time = maxf(gap, 0.0f) / approach, z = at.z + time * v.z;
    if (is_beside(body, z))
        meet_along_edge(body, edge, time, vec3(x + time * v.x, y + time * v.y, z), contact);
}

// The root at which a t^2 + 2 b t + c, the squared distance from an axis or a centre less the
// squared radius, turns negative. Infinite if there is none.
DEVICE_FN float entry_time(float a, float b, float c, float radius) {
    if (b * b <= a * c || (b >= 0.0f && a >= 0.0f))
        return INFINITY;
    float root = sqrtf(b * b - a * c), time = b <= 0.0f ? c / (root - b) : -(root + b) / a;
    return time < 0.0f && c < -2.0f * DSMC_SKIN * radius ? INFINITY : maxf(time, 0.0f);
}

DEVICE_FN void meet_round_side(const DsmcBody *body, float time, Float3 hit, DsmcContact *contact) {
    Float3 normal = cone_side(&body->shape, hit).normal;
    int column = division(atan2f(-normal.y, -normal.x), -PI_F, PI_F, body->elements.columns);
    meet_side(body, time, hit.z, column, normal, contact);
}

DEVICE_FN void meet_cone(const DsmcBody *body, Float3 at, Float3 v, DsmcContact *contact) {
    const Shape *cone = &body->shape;
    float taper = (cone->base_radius - cone->top_radius) / (cone->max.z - cone->min.z);
    float x = at.x - 0.5f * (cone->min.x + cone->max.x);
    float y = at.y - 0.5f * (cone->min.y + cone->max.y);
    float radius = cone->base_radius - taper * (at.z - cone->min.z), widening = -taper * v.z;
    float a = v.x * v.x + v.y * v.y - widening * widening;
    float b = x * v.x + y * v.y - radius * widening, c = x * x + y * y - radius * radius;
    float time = entry_time(a, b, c, radius);
    Float3 hit = add_scaled3(at, v, time);
    if (time < contact->time && is_beside(body, hit.z))
        meet_round_side(body, time, hit, contact);
}

DEVICE_FN void meet_cap(const DsmcBody *body, const Vertex *vertices, Float3 at, Float3 v,
                        DsmcContact *contact) {
    bool top = v.z < 0.0f;
    float gap = top ? at.z - body->shape.max.z : body->shape.min.z - at.z;
    if (gap < -DSMC_SKIN || maxf(gap, 0.0f) >= fabsf(v.z) * contact->time)
        return;
    float time = maxf(gap, 0.0f) / fabsf(v.z);
    Float3 hit = add_scaled3(at, v, time);
    if (shape_surface(&body->shape, vertices, hit).distance > DSMC_SKIN)
        return;
    const DsmcElements *elements = &body->elements;
    int row = division(hit.y, elements->low.y, elements->high.y, elements->cap_cells[1]);
    int column = division(hit.x, elements->low.x, elements->high.x, elements->cap_cells[0]);
    set_contact(body, time, DSMC_SKIN,
                cap_first_element(elements, top) + row * elements->cap_cells[0] + column,
                surface_frame(vec3(0.0f, 0.0f, top ? 1.0f : -1.0f)), contact);
}

DEVICE_FN DsmcBounds path_bounds(Float3 at, Float3 v, const DsmcContact *contact) {
    return bounds_between(at, add_scaled3(at, v, contact->time));
}

DEVICE_FN void meet_facets(const DsmcGeometry *solids, const DsmcBody *body, Float3 at, Float3 v,
                           DsmcContact *contact) {
    DsmcBvhWalk walk = body->facets;
    for (int f; (f = bvh_next(solids->nodes, &walk, path_bounds(at, v, contact))) >= 0;) {
        const DsmcFacet *facet = &solids->facets[f];
        float time = facet_time(facet, at, v, contact->time);
        if (time >= contact->time)
            continue;
        Float3 normal = xyz(facet->plane);
        Float3 facing = scale3(normal, dot3(normal, v) < 0.0f ? 1.0f : -1.0f);
        // The shears on the two faces of a sheet add up, so they share their directions.
        DsmcSurfaceFrame frame = surface_frame(body->is_sheet ? normal : facing);
        frame.normal = facing;
        set_contact(body, time, 0.0f, body->elements.first + f - body->elements.first_facet, frame,
                    contact);
    }
}

// Replaces the contact if the path from `at` meets a body sooner.
DEVICE_FN void meet_bodies(const DsmcGeometry *solids, Float3 at, Float3 v, DsmcContact *contact) {
    DsmcBvhWalk walk = solids->tree;
    for (int b; (b = bvh_next(solids->nodes, &walk, path_bounds(at, v, contact))) >= 0;) {
        const DsmcBody *body = &solids->bodies[b];
        if (body->shape.kind == SHAPE_MESH)
            meet_facets(solids, body, at, v, contact);
        if (body->shape.kind == SHAPE_CONE)
            meet_cone(body, at, v, contact);
        for (int e = 0; e < body->edge_count; e++)
            meet_edge(body, &solids->edges[body->first_edge + e], at, v, contact);
        if (body->elements.cap_cells[0] > 0)
            meet_cap(body, solids->vertices, at, v, contact);
    }
}

// The first meeting on the way from one point to another, at a time from 0 to 1.
DEVICE_FN DsmcContact contact_between(const DsmcGeometry *solids, Float3 from, Float3 to) {
    DsmcContact contact = {1.0f, 0.0f, -1, -1, surface_frame(unit_vector(2))};
    meet_bodies(solids, from, sub3(to, from), &contact);
    return contact;
}

#define DSMC_STANDOFF (4 * DSMC_SKIN) // how far from a surface a point is clear of it

// What a molecule meets that comes straight down on a point of a surface.
DEVICE_FN DsmcContact contact_below(const DsmcGeometry *solids, Float3 at, Float3 normal) {
    return contact_between(solids, add_scaled3(at, normal, DSMC_STANDOFF),
                           add_scaled3(at, normal, -DSMC_STANDOFF));
}
