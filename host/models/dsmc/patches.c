#include "models/dsmc/patches.h"

typedef struct {
    Arena *arena;
    const DsmcCellGrid *grid;
    const DsmcGeometry *geometry;
    DsmcPatches *patches;
} Maker;

static Status add(const Maker *maker, DsmcPatch patch, double area) {
    DsmcPatches *patches = maker->patches;
    if (!(area > 0))
        return OK;
    patches->area += area;
    patch.area_up_to = (float)patches->area;
    TRY_APPEND(maker->arena, patches->items, patches->count, patch);
    return OK;
}

static Status add_flat(const Maker *maker, DsmcPatchKind kind, Float3 corner, Float3 along,
                       Float3 across, Float3 normal) {
    double area = length3(maker->grid->dimensions == 3 ? cross3(along, across) : along);
    return add(maker, (DsmcPatch){kind, corner, along, across, .normal = normal},
               kind == DSMC_PATCH_TRIANGLE ? area / 2 : area);
}

static Status add_side(const Maker *maker, int side) {
    const DsmcCellAxis *axis = maker->grid->axis;
    const int along = side_along(side), across = side_across(side);
    return add_flat(maker, DSMC_PATCH_PARALLELOGRAM,
                    scale3(unit_vector(side / 2), side % 2 ? axis[side / 2].length : 0),
                    scale3(unit_vector(along), axis[along].length),
                    scale3(unit_vector(across), axis[across].length),
                    scale3(unit_vector(side / 2), side % 2 ? -1 : 1));
}

static Status add_body(const Maker *maker, int b) {
    const DsmcBody *body = &maker->geometry->bodies[b];
    const Shape *shape = &body->shape;
    const Float3 low = grid_clamp(maker->grid, shape->min),
                 high = grid_clamp(maker->grid, shape->max);
    const Float3 size = sub3(high, low), up = vec3(0, 0, size.z);
    for (int e = 0; e < body->edge_count; e++) {
        const DsmcBodyEdge *edge = &maker->geometry->edges[body->first_edge + e];
        const Vertex d = edge->direction;
        TRY(add_flat(maker, DSMC_PATCH_PARALLELOGRAM, vec3(edge->start.x, edge->start.y, low.z),
                     scale3(vec3(d.x, d.y, 0), edge->length), up, vec3(d.y, -d.x, 0)));
    }
    if (shape->kind == SHAPE_CONE) {
        double taper = (shape->base_radius - shape->top_radius) / (shape->max.z - shape->min.z);
        TRY(add(maker, (DsmcPatch){DSMC_PATCH_CONE, vec3(0, 0, low.z), .across = up, .body = b},
                2 * M_PI * maxf(shape->base_radius, shape->top_radius) *
                    (maker->grid->dimensions == 3 ? size.z * hypot(1, taper) : 1)));
    }
    for (int top = 0; top < 2 && body->elements.cap_cells[0] > 0; top++)
        TRY(add_flat(maker, DSMC_PATCH_PARALLELOGRAM, vec3(low.x, low.y, top ? high.z : low.z),
                     vec3(size.x, 0, 0), vec3(0, size.y, 0), vec3(0, 0, top ? 1 : -1)));
    return OK;
}

// Either face of a facet may be the one in the gas.
static Status add_solid(const Maker *maker, const DsmcSolid *solid) {
    for (int f = 0; f < 2 * solid->elements.facet_count; f++) {
        const DsmcFacet *facet = &maker->geometry->facets[solid->elements.first_facet + f / 2];
        const Float3 *corner = facet->corner;
        TRY(add_flat(maker, DSMC_PATCH_TRIANGLE, corner[0], sub3(corner[1], corner[0]),
                     sub3(corner[2], corner[0]), scale3(xyz(facet->plane), f % 2 ? -1 : 1)));
    }
    for (int b = solid->first_body; b < solid->first_body + solid->body_count; b++)
        TRY(add_body(maker, b));
    return OK;
}

Status dsmc_patches_make(Arena *arena, const DsmcGrid *grid, const DsmcSolids *solids, int surface,
                         DsmcPatches *patches) {
    const Maker maker = {arena, &grid->cells, &solids->geometry, patches};
    *patches = (DsmcPatches){0};
    TRY(surface < DSMC_SIDE_COUNT ? add_side(&maker, surface)
                                  : add_solid(&maker, &solids->items[surface - DSMC_SIDE_COUNT]));
    for (size_t k = 0; k < patches->count; k++)
        patches->items[k].area_up_to /= (float)patches->area;
    return OK;
}
