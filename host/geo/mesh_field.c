// Each triangle lowers the nodes near it to their exact distance from it. The sign comes from the
// parity of crossings along upright rays (Nooruddin and Turk 2003), which needs no consistent
// normals.
#include "geo/mesh_field.h"

static const float half_wall = 0.6f; // the least half thickness of a solid
static const float rounding = 0.01f; // more than a float's, anywhere on the grid
static const double most_nodes = 4e8;

typedef struct {
    Shape shape;
    size_t count, stride[3];
    float *distance;
    float *depth; // the most that any node nearby lies inside
} Field;

static Float3 normal_of(const Triangle *triangle) {
    Float3 normal = cross3(sub3(triangle->corner[1], triangle->corner[0]),
                           sub3(triangle->corner[2], triangle->corner[0]));
    return scale3(normal, 1 / maxf(length3(normal), 1e-20f));
}

static Float3 nearest_point(const Triangle *triangle, Float3 normal, Float3 at) {
    Float3 nearest = triangle->corner[0];
    bool over_face = dot3(normal, normal) > 0.5f;
    for (int k = 0; k < 3; k++) {
        Float3 start = triangle->corner[k], edge = sub3(triangle->corner[(k + 1) % 3], start);
        over_face &= dot3(cross3(edge, sub3(at, start)), normal) >= 0;
        Float3 on_edge =
            add_scaled3(start, edge,
                        clampf(dot3(sub3(at, start), edge) / maxf(dot3(edge, edge), 1e-20f), 0, 1));
        if (dot3(sub3(at, on_edge), sub3(at, on_edge)) < dot3(sub3(at, nearest), sub3(at, nearest)))
            nearest = on_edge;
    }
    return over_face ? add_scaled3(at, normal, -dot3(sub3(at, triangle->corner[0]), normal))
                     : nearest;
}

static int node_along(const Field *field, int axis, float at) {
    return clampi((int)lrintf((at - component(mesh_first_node(&field->shape), axis)) / MESH_STEP),
                  0, (int)field->shape.nodes[axis] - 1);
}

static size_t node_index(const Field *field, int i, int j, int k) {
    return (size_t)i + (size_t)j * field->stride[1] + (size_t)k * field->stride[2];
}

static Float3 node_place(const Field *field, int i, int j, int k) {
    return add_scaled3(mesh_first_node(&field->shape), vec3((float)i, (float)j, (float)k),
                       MESH_STEP);
}

static void nodes_near(const Field *field, const Triangle *triangle, float reach, int low[3],
                       int high[3]) {
    for (int a = 0; a < 3; a++) {
        float p = component(triangle->corner[0], a), q = component(triangle->corner[1], a),
              r = component(triangle->corner[2], a);
        low[a] = node_along(field, a, minf(p, minf(q, r)) - reach);
        high[a] = node_along(field, a, maxf(p, maxf(q, r)) + reach);
    }
}

// The most that the triangle's wall lacks in thickness anywhere.
static float greatest_lack(const Field *field, const Triangle *triangle) {
    int low[3], high[3];
    float least = half_wall;
    nodes_near(field, triangle, rounding, low, high);
    for (int k = low[2]; k <= high[2]; k++)
        for (int j = low[1]; j <= high[1]; j++)
            for (int i = low[0]; i <= high[0]; i++)
                least = minf(least, field->depth[node_index(field, i, j, k)]);
    return half_wall - least;
}

// Lowers the nodes near a triangle to their distance from it, less what its wall lacks in
// thickness. A node is passed over if the triangle's plane, or the ball around it, is too far.
static void draw_triangle(Field *field, const Triangle *triangle, bool thickens) {
    int low[3], high[3];
    Float3 normal = normal_of(triangle);
    const Float3 *corner = triangle->corner;
    Float3 centre = scale3(add3(add3(corner[0], corner[1]), corner[2]), 1.0f / 3);
    float radius = 0;
    for (int c = 0; c < 3; c++)
        radius = maxf(radius, length3(sub3(corner[c], centre)));
    radius += rounding + (thickens ? greatest_lack(field, triangle) : 0);
    nodes_near(field, triangle, MESH_REACH, low, high);
    for (int k = low[2]; k <= high[2]; k++)
        for (int j = low[1]; j <= high[1]; j++)
            for (int i = low[0]; i <= high[0]; i++) {
                float *distance = &field->distance[node_index(field, i, j, k)];
                Float3 at = node_place(field, i, j, k);
                float within = maxf(*distance + radius, 0);
                if (dot3(sub3(at, centre), sub3(at, centre)) >= within * within ||
                    fabsf(dot3(sub3(at, triangle->corner[0]), normal)) >=
                        *distance + (thickens ? half_wall : 0))
                    continue;
                Float3 nearest = nearest_point(triangle, normal, at);
                size_t behind =
                    node_index(field, node_along(field, 0, nearest.x),
                               node_along(field, 1, nearest.y), node_along(field, 2, nearest.z));
                *distance =
                    minf(*distance, length3(sub3(at, nearest)) -
                                        (thickens ? maxf(half_wall - field->depth[behind], 0) : 0));
            }
}

// A sparse sample of a fine mesh goes first, so that most nodes are soon too near for the rest.
static void draw_triangles(Field *field, TriangleMesh part, bool thickens) {
    size_t stride = part.count / 16384 + 1;
    for (size_t first = 0; first < stride; first++)
        for (size_t k = first; k < part.count; k += stride)
            draw_triangle(field, &part.triangles[k], thickens);
}

// Flips a mark where each upright line of nodes passes through the triangle. The lines are shifted
// by an odd amount, so that none runs along an edge.
static void mark_crossings(const Field *field, const Triangle *triangle, bool *flips) {
    int low[3], high[3];
    nodes_near(field, triangle, MESH_STEP, low, high);
    for (int j = low[1]; j <= high[1]; j++)
        for (int i = low[0]; i <= high[0]; i++) {
            Float3 base = node_place(field, i, j, 0);
            double x = base.x + 1.2345e-4, y = base.y + 0.7071e-4, area[3], z = 0;
            for (int c = 0; c < 3; c++) {
                Float3 a = triangle->corner[(c + 1) % 3], b = triangle->corner[(c + 2) % 3];
                area[c] = (a.x - x) * (b.y - y) - (a.y - y) * (b.x - x);
                z += area[c] * triangle->corner[c].z;
            }
            if (area[0] * area[1] > 0 && area[0] * area[2] > 0)
                flips[node_index(
                    field, i, j,
                    (int)ceil((z / (area[0] + area[1] + area[2]) - base.z) / MESH_STEP))] ^= true;
        }
}

static Status find_inside(Arena *scratch, TriangleMesh part, Field *field) {
    bool *inside = NULL;
    TRY_ALLOCATE(scratch, inside, field->count);
    draw_triangles(field, part, false);
    for (size_t k = 0; k < part.count; k++)
        mark_crossings(field, &part.triangles[k], inside);
    for (size_t node = field->stride[2]; node < field->count; node++) {
        inside[node] ^= inside[node - field->stride[2]];
        field->depth[node] = inside[node] ? field->distance[node] : 0;
        field->distance[node] -= 2 * field->depth[node];
    }
    // Spreads each depth over 1.5 units. The grid's margin is outside, so nothing wraps round.
    for (int pass = 0; pass < 3 * (int)(1.5f / MESH_STEP); pass++) {
        size_t stride = field->stride[pass % 3];
        for (size_t node = 0; node + stride < field->count; node++)
            field->depth[node] = maxf(field->depth[node], field->depth[node + stride]);
        for (size_t node = field->count; node-- > stride;)
            field->depth[node] = maxf(field->depth[node], field->depth[node - stride]);
    }
    return OK;
}

static Status plan_grid(TriangleMesh part, const ShapeSet *set, Field *field) {
    Float3 min = part.triangles[0].corner[0], max = min,
           margin = vec3(half_wall, half_wall, half_wall);
    for (size_t k = 0; k < 3 * part.count; k++) {
        Float3 at = part.triangles[k / 3].corner[k % 3];
        min = min3(min, at);
        max = max3(max, at);
    }
    Shape shape = {SHAPE_MESH, sub3(min, margin), add3(max, margin),
                   .first_vertex = (uint32_t)set->vertex_count};
    double count = 1;
    for (int a = 0; a < 3; a++) {
        field->stride[a] = (size_t)fmin(count, most_nodes);
        shape.nodes[a] =
            (uint32_t)((component(sub3(shape.max, shape.min), a) + 2 * MESH_REACH) / MESH_STEP) + 2;
        count *= shape.nodes[a];
    }
    if (count + 2 * (double)set->vertex_count > most_nodes)
        return BAD_INPUT("a part that is %.3g x %.3g x %.3g m is too large for this spacing; check "
                         "\"scale\", or divide it",
                         (max.x - min.x) * set->unit, (max.y - min.y) * set->unit,
                         (max.z - min.z) * set->unit);
    field->shape = shape;
    field->count = (size_t)count;
    return OK;
}

static Status add_field(Arena *arena, Arena *scratch, TriangleMesh part, bool is_closed,
                        ShapeSet *set) {
    Field field;
    TRY(plan_grid(part, set, &field));
    TRY_ALLOCATE(scratch, field.distance, field.count + 1);
    TRY_ALLOCATE(scratch, field.depth, field.count);
    for (size_t node = 0; node < field.count; node++)
        field.distance[node] = MESH_REACH;
    if (is_closed)
        TRY(find_inside(scratch, part, &field));
    draw_triangles(&field, part, true);
    for (size_t node = 0; node < field.count; node += 2)
        TRY_APPEND(arena, set->vertices, set->vertex_count,
                   ((Vertex){field.distance[node], field.distance[node + 1]}));
    TRY_APPEND(arena, set->shapes, set->count, field.shape);
    return OK;
}

Status mesh_add_part(Arena *arena, TriangleMesh part, bool is_closed, ShapeSet *set) {
    Arena scratch = {0};
    Status status = add_field(arena, &scratch, part, is_closed, set);
    arena_release(&scratch);
    return status;
}
