// The area of each element of a surface that the gas touches: what is neither outside the domain
// nor in a solid. It is counted at the points of a Fibonacci lattice.
#include "dsmc/state.h"

enum { LATTICE_POINTS = 233, LATTICE_STRIDE = 144 };

#define PROBE (4 * SKIN) // how far from the surface a point is tested

// A flat element.
typedef struct {
    Float3 corner, along, across, normal;
} Patch;

static Vertex lattice_point(int k) {
    return (Vertex){((float)k + 0.5f) / LATTICE_POINTS,
                    ((float)(k * LATTICE_STRIDE % LATTICE_POINTS) + 0.5f) / LATTICE_POINTS};
}

static bool faces_gas(const Dsmc *dsmc, Float3 at, Float3 normal) {
    at = add_scaled3(at, normal, PROBE);
    return length3(sub3(at, grid_clamp(&dsmc->world.grid, at))) == 0 &&
           body_at(&dsmc->solids, at) < 0;
}

// In square metres, from scaled lengths. In 2-D the second is the depth of a metre.
static double true_area(const Dsmc *dsmc, double width, double height) {
    return width * dsmc->scales.length * (dsmc->dimensions == 3 ? height * dsmc->scales.length : 1);
}

// With `outline`, only the part of the patch that lies on that shape counts.
static double patch_area(const Dsmc *dsmc, Patch patch, const Shape *outline) {
    int exposed = dsmc->solids.count > 0 ? 0 : LATTICE_POINTS;
    for (int k = 0; dsmc->solids.count > 0 && k < LATTICE_POINTS; k++) {
        Vertex share = lattice_point(k);
        Float3 at =
            add_scaled3(add_scaled3(patch.corner, patch.along, share.x), patch.across, share.y);
        exposed += faces_gas(dsmc, at, patch.normal) &&
                   (!outline || shape_surface(outline, dsmc->solids.vertices, at).distance < SKIN);
    }
    return true_area(dsmc, length3(patch.along), length3(patch.across)) * exposed / LATTICE_POINTS;
}

static void measure_wall(Dsmc *dsmc, int side) {
    const int axes[] = {side_along(side), side_across(side)};
    const CellAxis *axis = dsmc->world.grid.axis;
    TallySite *site = &dsmc->sites[dsmc->world.first_element[side]];
    for (int j = 0; j < axis[axes[1]].cells; j++) {
        for (int i = 0; i < axis[axes[0]].cells; i++) {
            Float3 corner = scale3(unit_vector(side / 2), side % 2 ? axis[side / 2].length : 0),
                   spans[2];
            for (int k = 0; k < 2; k++) {
                const double *edge = &dsmc->edges[axes[k]][k ? j : i];
                double width = axes[k] < dsmc->dimensions ? edge[1] - edge[0] : 0;
                corner =
                    add_scaled3(corner, unit_vector(axes[k]), dsmc_local(dsmc, axes[k], edge[0]));
                spans[k] = scale3(unit_vector(axes[k]), (float)(width / dsmc->scales.length));
            }
            Float3 normal = scale3(unit_vector(side / 2), side % 2 ? -1 : 1);
            site++->area = patch_area(dsmc, (Patch){corner, spans[0], spans[1], normal}, NULL);
        }
    }
}

static Patch column_patch(const Dsmc *dsmc, const Body *body, int column) {
    const BodyEdge *edge = &dsmc->solids.edges[body->first_edge];
    while (column >= edge->first_column + edge->columns)
        edge++;
    Vertex d = edge->direction;
    Float3 along = scale3(vec3(d.x, d.y, 0), edge->length / (float)edge->columns);
    return (Patch){add_scaled3(vec3(edge->start.x, edge->start.y, body->low.z), along,
                               (float)(column - edge->first_column)),
                   along, vec3(0, 0, (body->high.z - body->low.z) / (float)body->layers),
                   vec3(d.y, -d.x, 0)};
}

static Float3 on_cone(const Body *body, float column, float radius, float z) {
    const Shape *cone = &body->shape;
    double angle = 2 * M_PI * column / body->columns;
    return vec3((cone->min.x + cone->max.x) / 2 + radius * (float)cos(angle),
                (cone->min.y + cone->max.y) / 2 + radius * (float)sin(angle), z);
}

Vertex dsmc_column_place(const Dsmc *dsmc, const Body *body, int column, double *width) {
    Float3 middle;
    if (body->shape.kind == SHAPE_CONE) {
        middle = on_cone(body, (float)column + 0.5f, body->shape.base_radius, 0);
        *width = 2 * M_PI * body->shape.base_radius / body->columns;
    } else {
        Patch patch = column_patch(dsmc, body, column);
        middle = add_scaled3(patch.corner, patch.along, 0.5f);
        *width = length3(patch.along);
    }
    return (Vertex){middle.x, middle.y};
}

static double side_area(const Dsmc *dsmc, const Body *body, int column, int layer) {
    const Shape *cone = &body->shape;
    if (cone->kind != SHAPE_CONE) {
        Patch patch = column_patch(dsmc, body, column);
        patch.corner = add_scaled3(patch.corner, patch.across, (float)layer);
        return patch_area(dsmc, patch, NULL);
    }
    float height = (body->high.z - body->low.z) / (float)body->layers;
    float taper = (cone->base_radius - cone->top_radius) / (cone->max.z - cone->min.z);
    double radii = 0;
    for (int k = 0; k < LATTICE_POINTS; k++) {
        Vertex share = lattice_point(k);
        float z = body->low.z + height * ((float)layer + share.y);
        float radius = cone->base_radius - taper * (z - cone->min.z);
        Float3 at = on_cone(body, (float)column + share.x, radius, z);
        radii += faces_gas(dsmc, at, cone_side(cone, at).normal) ? radius : 0;
    }
    return true_area(dsmc, 2 * M_PI * radii / LATTICE_POINTS / body->columns,
                     height * hypot(1, taper));
}

static void measure_cap(Dsmc *dsmc, const Body *body, bool top) {
    TallySite *site = &dsmc->sites[cap_first_element(body, top)];
    for (int j = 0; j < body->cap_cells[1]; j++) {
        for (int i = 0; i < body->cap_cells[0]; i++) {
            float width = (body->high.x - body->low.x) / (float)body->cap_cells[0];
            float depth = (body->high.y - body->low.y) / (float)body->cap_cells[1];
            Float3 corner = vec3(body->low.x + width * (float)i, body->low.y + depth * (float)j,
                                 top ? body->high.z : body->low.z);
            Patch patch = {corner, vec3(width, 0, 0), vec3(0, depth, 0), vec3(0, 0, top ? 1 : -1)};
            site++->area = patch_area(dsmc, patch, &body->shape);
        }
    }
}

void dsmc_measure_areas(Dsmc *dsmc) {
    for (int side = 0; side < SIDE_COUNT; side++)
        if (dsmc->world.sides[side] == SIDE_WALL)
            measure_wall(dsmc, side);
    for (int b = 0; b < dsmc->solids.count; b++) {
        const Body *body = &dsmc->solids.bodies[b];
        if (!dsmc->settings.solids.items[b].solid.name)
            continue;
        for (int k = 0; k < body->layers * body->columns; k++)
            dsmc->sites[body->first_element + k].area =
                side_area(dsmc, body, k % body->columns, k / body->columns);
        measure_cap(dsmc, body, false);
        measure_cap(dsmc, body, true);
    }
}
