// An area is counted at the points of a Fibonacci lattice on its element.
#include "models/dsmc/areas.h"

#include "models/dsmc/meshes.h"

enum { LATTICE_POINTS = 233, LATTICE_STRIDE = 144 };

typedef struct {
    const DsmcGrid *grid;
    const DsmcSideKind *sides;
    const DsmcGeometry *geometry;
} Scene;

// A flat element.
typedef struct {
    Float3 corner, along, across, normal;
} Patch;

static Vertex lattice_point(int k) {
    return (Vertex){((float)k + 0.5f) / LATTICE_POINTS,
                    ((float)(k * LATTICE_STRIDE % LATTICE_POINTS) + 0.5f) / LATTICE_POINTS};
}

// Where faces coincide, only one of them takes the molecules.
static bool faces_gas(const Scene *scene, int element, Float3 at, Float3 normal) {
    Float3 above = add_scaled3(at, normal, DSMC_STANDOFF);
    for (int a = 0; a < scene->grid->dimensions; a++) {
        float length = scene->grid->cells.axis[a].length;
        if (scene->sides[2 * a] == DSMC_SIDE_PERIODIC && component(at, a) >= -DSMC_SKIN &&
            component(at, a) <= length + DSMC_SKIN)
            above =
                add_scaled3(above, unit_vector(a), -length * floorf(component(above, a) / length));
    }
    if (length3(sub3(above, grid_clamp(&scene->grid->cells, above))) > 0 ||
        solid_at(scene->geometry, above) >= 0)
        return false;
    int met = scene->geometry->count > 1 ? contact_below(scene->geometry, at, normal).element : -1;
    return met < 0 || met == element;
}

// In square metres, from scaled lengths. In 2-D the second is the depth of a metre.
static double true_area(const Scene *scene, double width, double height) {
    return width * scene->grid->length *
           (scene->grid->dimensions == 3 ? height * scene->grid->length : 1);
}

// An axisymmetric element is as deep as its ring is long.
static double depth_at(const Scene *scene, Float3 at) {
    const DsmcGrid *grid = scene->grid;
    return grid->cells.axisymmetric ? 2 * M_PI * radius_at(&grid->cells, at.y) * grid->length : 1;
}

// With `outline`, only the part of the patch that lies on that shape counts.
static double patch_area(const Scene *scene, int element, Patch patch, const Shape *outline) {
    double exposed =
        scene->geometry->count > 0
            ? 0
            : LATTICE_POINTS * depth_at(scene, add_scaled3(patch.corner, patch.along, 0.5f));
    for (int k = 0; scene->geometry->count > 0 && k < LATTICE_POINTS; k++) {
        Vertex share = lattice_point(k);
        Float3 at =
            add_scaled3(add_scaled3(patch.corner, patch.along, share.x), patch.across, share.y);
        if (faces_gas(scene, element, at, patch.normal) &&
            (!outline ||
             shape_surface(outline, scene->geometry->vertices, at).distance < DSMC_SKIN))
            exposed += depth_at(scene, at);
    }
    return true_area(scene, length3(patch.along), length3(patch.across)) * exposed / LATTICE_POINTS;
}

void dsmc_measure_wall(const DsmcConditions *conditions, const DsmcSolids *solids, int side,
                       double *areas) {
    const Scene *scene = &(Scene){conditions->grid, conditions->sides, &solids->geometry};
    const int axes[] = {side_along(side), side_across(side)};
    const DsmcCellAxis *axis = scene->grid->cells.axis;
    int element = solids->first_element[side];
    for (int j = 0; j < axis[axes[1]].cells; j++) {
        for (int i = 0; i < axis[axes[0]].cells; i++, element++) {
            Float3 corner = scale3(unit_vector(side / 2), side % 2 ? axis[side / 2].length : 0),
                   spans[2];
            for (int k = 0; k < 2; k++) {
                const double *edge = &scene->grid->edges[axes[k]][k ? j : i];
                double width = axes[k] < scene->grid->dimensions ? edge[1] - edge[0] : 0;
                corner = add_scaled3(corner, unit_vector(axes[k]),
                                     dsmc_local(scene->grid, axes[k], edge[0]));
                spans[k] = scale3(unit_vector(axes[k]), (float)(width / scene->grid->length));
            }
            Float3 normal = scale3(unit_vector(side / 2), side % 2 ? -1 : 1);
            areas[element] =
                patch_area(scene, element, (Patch){corner, spans[0], spans[1], normal}, NULL);
        }
    }
}

// The foot of a column: a patch with no height.
static Patch column_foot(const DsmcBodyEdge *edge, int column) {
    Vertex d = edge->direction;
    Float3 along = scale3(vec3(d.x, d.y, 0), edge->length / (float)edge->columns);
    return (Patch){add_scaled3(vec3(edge->start.x, edge->start.y, 0), along,
                               (float)(column - edge->first_column)),
                   along, vec3(0, 0, 0), vec3(d.y, -d.x, 0)};
}

static Float3 on_cone(const DsmcBody *body, float column, float radius, float z) {
    const Shape *cone = &body->shape;
    double angle = 2 * M_PI * column / body->elements.columns;
    return vec3((cone->min.x + cone->max.x) / 2 + radius * (float)cos(angle),
                (cone->min.y + cone->max.y) / 2 + radius * (float)sin(angle), z);
}

Vertex dsmc_column_place(const DsmcGeometry *geometry, const DsmcSolid *solid, int column,
                         double *width) {
    const DsmcBody *body = &geometry->bodies[solid->first_body];
    Float3 middle;
    if (body->shape.kind == SHAPE_CONE) {
        middle = on_cone(body, (float)column + 0.5f, body->shape.base_radius, 0);
        *width = 2 * M_PI * body->shape.base_radius / solid->elements.columns;
    } else {
        const DsmcBodyEdge *edge = &geometry->edges[solid->first_edge];
        for (int left = solid->edge_count; left > 1; left -= left / 2)
            edge += edge[left / 2].first_column <= column ? left / 2 : 0;
        Patch foot = column_foot(edge, column);
        middle = add_scaled3(foot.corner, foot.along, 0.5f);
        *width = length3(foot.along);
    }
    return (Vertex){middle.x, middle.y};
}

// Where one of `count` equal divisions of the elements' box starts.
static float division_start(const DsmcElements *elements, int axis, int count, int k) {
    float low = component(elements->low, axis);
    return low + (component(elements->high, axis) - low) * (float)k / (float)count;
}

static double cone_area(const Scene *scene, const DsmcBody *body, int element, int column,
                        float bottom, float top) {
    const Shape *cone = &body->shape;
    float taper = (cone->base_radius - cone->top_radius) / (cone->max.z - cone->min.z);
    double radii = 0;
    for (int k = 0; k < LATTICE_POINTS; k++) {
        Vertex share = lattice_point(k);
        float z = bottom + (top - bottom) * share.y;
        float radius = cone->base_radius - taper * (z - cone->min.z);
        Float3 at = on_cone(body, (float)column + share.x, radius, z);
        radii += faces_gas(scene, element, at, cone_side(cone, at).normal)
                     ? radius * depth_at(scene, at)
                     : 0;
    }
    return true_area(scene, 2 * M_PI * radii / LATTICE_POINTS / body->elements.columns,
                     (top - bottom) * hypot(1, taper));
}

// A building may end below the top of the layer.
static void measure_layer(const Scene *scene, const DsmcBody *body, int layer, double *areas) {
    const DsmcElements *elements = &body->elements;
    const int first = elements->first + layer * elements->columns;
    float bottom = division_start(elements, 2, elements->layers, layer);
    float top = minf(division_start(elements, 2, elements->layers, layer + 1), body->shape.max.z);
    for (int column = 0; body->shape.kind == SHAPE_CONE && column < elements->columns; column++)
        areas[first + column] = cone_area(scene, body, first + column, column, bottom, top);
    for (int e = 0; top >= bottom && e < body->edge_count; e++) {
        const DsmcBodyEdge *edge = &scene->geometry->edges[body->first_edge + e];
        for (int column = edge->first_column; column < edge->first_column + edge->columns;
             column++) {
            Patch patch = column_foot(edge, column);
            patch.corner.z = bottom, patch.across.z = top - bottom;
            areas[first + column] = patch_area(scene, first + column, patch, NULL);
        }
    }
}

// Several buildings may share an element.
static void measure_cap(const Scene *scene, const DsmcBody *body, bool top, double *areas) {
    const DsmcElements *elements = &body->elements;
    const Shape *shape = &body->shape;
    const int *cells = elements->cap_cells;
    int first[2], last[2];
    for (int a = 0; a < 2; a++) {
        float low = component(elements->low, a), high = component(elements->high, a);
        first[a] = division(component(shape->min, a), low, high, cells[a]);
        last[a] = division(component(shape->max, a), low, high, cells[a]);
    }
    float z = grid_clamp(&scene->grid->cells, top ? shape->max : shape->min).z;
    for (int j = first[1]; j <= last[1]; j++) {
        for (int i = first[0]; i <= last[0]; i++) {
            Float3 from = vec3(maxf(division_start(elements, 0, cells[0], i), shape->min.x),
                               maxf(division_start(elements, 1, cells[1], j), shape->min.y), z);
            float width = minf(division_start(elements, 0, cells[0], i + 1), shape->max.x) - from.x;
            float depth = minf(division_start(elements, 1, cells[1], j + 1), shape->max.y) - from.y;
            Patch patch = {from, vec3(width, 0, 0), vec3(0, depth, 0), vec3(0, 0, top ? 1 : -1)};
            int element = cap_first_element(elements, top) + j * cells[0] + i;
            areas[element] += patch_area(scene, element, patch, shape);
        }
    }
}

// Of both faces. Small triangles get fewer points, which lie along Roberts' sequence.
static double triangle_area(const Scene *scene, int element, const double *a, const double *b,
                            const double *c, Float3 normal) {
    const double plastic = 1.324717957244746, fewest = 8, most = 8192;
    double unused[3], area = dsmc_triangle_normal(a, b, c, unused) / 2, exposed = 0;
    double cell_face = pow((double)scene->grid->cell_count, -2.0 / 3); // roughly
    int points = (int)fmin(fmax(LATTICE_POINTS * area / cell_face, fewest), most);
    for (int k = 0; k < points; k++) {
        double s = fmod(0.5 + (k + 1) / plastic, 1),
               t = fmod(0.5 + (k + 1) / (plastic * plastic), 1);
        if (s + t > 1)
            s = 1 - s, t = 1 - t;
        float at[3];
        for (int axis = 0; axis < 3; axis++)
            at[axis] = (float)(a[axis] + s * (b[axis] - a[axis]) + t * (c[axis] - a[axis]));
        exposed += faces_gas(scene, element, vec3(at[0], at[1], at[2]), normal) +
                   faces_gas(scene, element, vec3(at[0], at[1], at[2]), scale3(normal, -1));
    }
    return true_area(scene, area * exposed / points, 1);
}

static void measure_facets(const Scene *scene, const DsmcElements *elements, double *areas) {
    const DsmcCellAxis *axis = scene->grid->cells.axis;
    const double low[3] = {0}, high[3] = {axis[0].length, axis[1].length, axis[2].length};
    for (int f = 0; f < elements->facet_count; f++) {
        const DsmcFacet *facet = &scene->geometry->facets[elements->first_facet + f];
        DsmcFacetPart part = dsmc_facet_clip(facet, low, high);
        for (int k = 2; k < part.count; k++)
            areas[elements->first + f] +=
                triangle_area(scene, elements->first + f, part.at[0], part.at[k - 1], part.at[k],
                              xyz(facet->plane));
    }
}

void dsmc_measure_solid(const DsmcConditions *conditions, const DsmcSolids *solids,
                        const DsmcSolid *solid, double *areas) {
    const Scene *scene = &(Scene){conditions->grid, conditions->sides, &solids->geometry};
    measure_facets(scene, &solid->elements, areas);
    for (int b = solid->first_body; b < solid->first_body + solid->body_count; b++) {
        const DsmcBody *body = &scene->geometry->bodies[b];
        for (int layer = 0; layer < solid->elements.layers; layer++)
            measure_layer(scene, body, layer, areas);
        for (int top = 0; top < 2 && solid->elements.cap_cells[0] > 0; top++)
            measure_cap(scene, body, top, areas);
    }
}
