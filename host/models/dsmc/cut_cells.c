#include "models/dsmc/cut_cells.h"

#include "models/dsmc/open_volume.h"

#define FASTEST_MOLECULE 4 // over the fastest that is typical: no solid matters beyond its step

static DsmcBounds around(Float3 at, float reach) {
    return bounds_widened((DsmcBounds){at, at}, reach);
}

static float box_distance(DsmcBounds bounds, Float3 at) {
    Shape box = {.kind = SHAPE_BOX, .min = bounds.low, .max = bounds.high};
    return shape_surface(&box, NULL, at).distance;
}

// At most the distance to the facets, and at most `far`.
static float facet_distance(const DsmcGeometry *solids, DsmcBvhWalk walk, Float3 at, float near,
                            float far) {
    for (int f; far >= near && (f = bvh_next(solids->nodes, &walk, around(at, far))) >= 0;) {
        const DsmcFacet *facet = &solids->facets[f];
        float beside = 0;
        for (int k = 0; k < 3; k++)
            beside = maxf(beside, above_plane(facet->rims[k], at));
        float distance = sqrtf(squaref(above_plane(facet->plane, at)) + squaref(beside));
        if (distance < far)
            far = minf(far, maxf(distance, box_distance(solids->nodes[walk.next - 1].bounds, at)));
    }
    return far >= near ? far : 0;
}

// No further from zero than the distance to a body, and negative only inside. Distances under
// `near` need not be told apart, nor those over `far`.
static float distance_bound(const DsmcGeometry *solids, const DsmcBody *body, Float3 at, float near,
                            float far) {
    const Shape *shape = &body->shape;
    if (shape->kind == SHAPE_MESH) {
        float distance = facet_distance(solids, body->facets, at, near, far);
        return distance > 0 && body_holds(solids, body, at) ? -distance : distance;
    }
    // At the rim of a cone, whose faces do not meet squarely, shape_surface may be too far.
    return shape_surface(shape, solids->vertices, at).distance *
           (shape->base_radius != shape->top_radius ? 0.7f : 1);
}

// In the kernels' frame, with the ball that holds it.
typedef struct {
    double low[3], high[3];
    Float3 middle;
    float radius;
} CellBox;

static CellBox cell_box(const DsmcGrid *grid, size_t cell) {
    double corner[3], width[3];
    CellBox box;
    dsmc_cell_box(grid, cell, corner, width);
    for (int a = 0; a < 3; a++)
        box.low[a] = dsmc_local(grid, a, corner[a]),
        box.high[a] = dsmc_local(grid, a, corner[a] + width[a]);
    Float3 first = vec3((float)box.low[0], (float)box.low[1], (float)box.low[2]);
    Float3 last = vec3((float)box.high[0], (float)box.high[1], (float)box.high[2]);
    Float3 half = scale3(sub3(last, first), 0.5f);
    box.middle = add3(first, half), box.radius = length3(half) + 4 * DSMC_SKIN;
    return box;
}

float dsmc_cell_outside(const DsmcGrid *grid, const DsmcGeometry *bodies, size_t cell) {
    const CellBox box = cell_box(grid, cell);
    float nearest = box.radius;
    DsmcBvhWalk walk = bodies->tree;
    for (int b; (b = bvh_next(bodies->nodes, &walk, around(box.middle, box.radius))) >= 0;)
        nearest =
            minf(nearest, distance_bound(bodies, &bodies->bodies[b], box.middle, 0, box.radius));
    return nearest / box.radius;
}

static void cut_cell(DsmcGrid *grid, const DsmcSolids *all, DsmcCutCell *cut, size_t cell,
                     float longest_step) {
    const DsmcGeometry *solids = &all->geometry;
    const CellBox box = cell_box(grid, cell);
    const Float3 middle = box.middle;
    float radius = box.radius, nearest = radius + longest_step;
    dsmc_cut_begin(cut, box.low, box.high,
                   grid->cells.axisymmetric ? grid->cells.inner_radius : NAN);
    DsmcBvhWalk walk = solids->tree;
    for (int b; nearest > -radius &&
                (b = bvh_next(solids->nodes, &walk, around(middle, maxf(nearest, radius)))) >= 0;) {
        const DsmcBody *body = &solids->bodies[b];
        float distance = distance_bound(solids, body, middle, radius, maxf(nearest, radius));
        nearest = minf(nearest, distance);
        if (fabsf(distance) < radius && !body->is_sheet)
            dsmc_cut_add(cut, body);
    }
    double share = nearest <= -radius ? 0 : dsmc_cut_open_share(cut);
    grid->open_shares[cell] = share > DSMC_SKIN / radius ? (float)share : 0; // else it is rounding
    grid->clearance[cell] = maxf(nearest - radius, 0);
}

static Status cut_all(Arena *scratch, const Node *root, double fast_flight, DsmcGrid *grid,
                      const DsmcSolids *solids) {
    DsmcCutCell *cut = NULL;
    TRY(dsmc_cut_make(scratch, &solids->geometry, solids->vertex_count, solids->facet_count, &cut));
    double step = FASTEST_MOLECULE * fast_flight;
    bool has_room = false;
    for (size_t cell = 0; cell < grid->cell_count; cell++) {
        cut_cell(grid, solids, cut, cell, (float)(step / grid->length));
        has_room |= grid->open_shares[cell] > 0;
    }
    return has_room ? OK : BAD_CASE(root, "solids", "the solids fill the whole domain");
}

Status dsmc_cut_cells(Arena *arena, const Node *root, double fast_flight, DsmcGrid *grid,
                      const DsmcSolids *solids) {
    if (solids->count == 0)
        return OK;
    TRY_ALLOCATE(arena, grid->open_shares, grid->cell_count);
    TRY_ALLOCATE(arena, grid->clearance, grid->cell_count);
    Arena scratch = {0};
    Status status = cut_all(&scratch, root, fast_flight, grid, solids);
    arena_release(&scratch);
    return status;
}
