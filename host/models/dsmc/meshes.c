#include "models/dsmc/meshes.h"

#include <string.h>

#include "geo/mesh_parts.h"

static const float weld_length = 0x1p-18f; // of the domain's longest side: about ten SKINs

static void cross(const double *a, const double *b, double *product) {
    for (int k = 0; k < 3; k++)
        product[k] = a[(k + 1) % 3] * b[(k + 2) % 3] - a[(k + 2) % 3] * b[(k + 1) % 3];
}

static double dot(const double *a, const double *b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

double dsmc_triangle_normal(const double *a, const double *b, const double *c, double normal[3]) {
    cross((double[]){b[0] - a[0], b[1] - a[1], b[2] - a[2]},
          (double[]){c[0] - a[0], c[1] - a[1], c[2] - a[2]}, normal);
    return sqrt(dot(normal, normal));
}

// In double precision, so that a plane is sharp in the domain however far its corners are.
static Float4 plane_through(const double *point, const double *normal) {
    double length = fmax(sqrt(dot(normal, normal)), 1e-300);
    return vec4(
        vec3((float)(normal[0] / length), (float)(normal[1] / length), (float)(normal[2] / length)),
        (float)(dot(normal, point) / length));
}

static DsmcFacetPart whole_facet(const DsmcFacet *facet) {
    DsmcFacetPart part = {.count = 3};
    for (int k = 0; k < 3; k++)
        for (int a = 0; a < 3; a++)
            part.at[k][a] = component(facet->corner[k], a);
    return part;
}

// A facet without area has no normals, and no path meets it.
static void set_planes(DsmcFacet *facet) {
    DsmcFacetPart whole = whole_facet(facet);
    double normal[3], outward[3];
    dsmc_triangle_normal(whole.at[0], whole.at[1], whole.at[2], normal);
    facet->plane = plane_through(whole.at[0], normal);
    for (int k = 0; k < 3; k++) {
        const double *from = whole.at[k], *to = whole.at[(k + 1) % 3];
        cross((double[]){to[0] - from[0], to[1] - from[1], to[2] - from[2]}, normal, outward);
        facet->rims[k] = plane_through(from, outward);
    }
}

// Keeps the part where sign * (coordinate - limit) <= 0, after Sutherland and Hodgman.
static DsmcFacetPart clip_side(const DsmcFacetPart *part, int axis, double limit, double sign) {
    DsmcFacetPart kept = {0};
    const int room = COUNT_OF(kept.at);
    for (int k = 0; k < part->count; k++) {
        const double *a = part->at[k], *b = part->at[(k + 1) % part->count];
        double from = sign * (a[axis] - limit), to = sign * (b[axis] - limit);
        if (from <= 0 && kept.count < room)
            memcpy(kept.at[kept.count++], a, sizeof *kept.at);
        if (from * to >= 0 || kept.count == room)
            continue;
        for (int c = 0; c < 3; c++)
            kept.at[kept.count][c] = c == axis ? limit : a[c] + (b[c] - a[c]) * from / (from - to);
        kept.count++;
    }
    return kept;
}

DsmcFacetPart dsmc_facet_clip(const DsmcFacet *facet, const double low[3], const double high[3]) {
    DsmcFacetPart part = whole_facet(facet);
    for (int side = 0; side < DSMC_SIDE_COUNT && part.count > 0; side++)
        part = clip_side(&part, side / 2, (side % 2 ? high : low)[side / 2], side % 2 ? 1 : -1);
    return part;
}

static Status add_part(DsmcGeometryStore *store, const MeshParts *parts, MeshPart part,
                       size_t first_facet, DsmcBvhNode *leaves) {
    for (size_t k = 0; k < part.count; k++) {
        size_t f = first_facet + parts->triangles[part.first + k];
        const Float3 *corner = store->facets[f].corner;
        DsmcBounds bounds = bounds_union(bounds_between(corner[0], corner[1]),
                                         bounds_between(corner[0], corner[2]));
        leaves[k] = (DsmcBvhNode){bounds_widened(bounds, 3 * DSMC_SKIN), .item = (int)f};
    }
    DsmcBody body = {.is_sheet = !part.is_closed};
    TRY(dsmc_bvh_add(&store->bvh, leaves, part.count, &body.facets));
    DsmcBounds all = store->bvh.nodes[body.facets.next].bounds;
    body.shape = (Shape){.kind = SHAPE_MESH, .min = all.low, .max = all.high};
    TRY_APPEND(store->arena, store->bodies, store->body_count, body);
    return OK;
}

static Status add_mesh(DsmcGeometryStore *store, Arena *scratch, const MeshSettings *settings,
                       const ShapeSet *frame) {
    TriangleMesh mesh;
    MeshParts parts;
    DsmcBvhNode *leaves = NULL;
    bool *is_used = NULL;
    const size_t first_facet = store->facet_count;
    TRY(mesh_read(scratch, settings, frame, &mesh));
    TRY(mesh_find_parts(scratch, settings->file, mesh, weld_length, &parts));
    TRY_ALLOCATE(scratch, is_used, mesh.count);
    for (const MeshPart *part = parts.items; part < parts.items + parts.count; part++)
        for (size_t k = part->first; k < part->first + part->count; k++)
            is_used[parts.triangles[k]] = true;
    for (size_t t = 0; t < mesh.count; t++) {
        DsmcFacet facet;
        for (size_t k = 0; k < 3; k++) { // one in no part keeps its number, as a point
            uint32_t point = parts.point_of[3 * t + (is_used[t] ? k : 0)];
            facet.corner[k] = mesh.triangles[point / 3].corner[point % 3];
        }
        set_planes(&facet);
        TRY_APPEND(store->arena, store->facets, store->facet_count, facet);
    }
    TRY_ALLOCATE(scratch, leaves, mesh.count);
    for (size_t k = 0; k < parts.count; k++)
        TRY(add_part(store, &parts, parts.items[k], first_facet, leaves));
    return OK;
}

Status dsmc_add_mesh(DsmcGeometryStore *store, const MeshSettings *settings,
                     const ShapeSet *frame) {
    Arena scratch = {0};
    Status status = add_mesh(store, &scratch, settings, frame);
    arena_release(&scratch);
    return status;
}
