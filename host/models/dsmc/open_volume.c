// The open length of a line along x is exact, also where bodies overlap. It is integrated over y
// and z in pieces, between the places where it bends.
#include "models/dsmc/open_volume.h"

#include <stdlib.h>

#include "models/dsmc/meshes.h"

enum { MOST_PIECES = 256 }; // along an axis; a mesh with more bends in a cell is smooth there

typedef struct {
    double at;
    int entering; // 1 where the line enters a solid, -1 where it leaves
} Crossing;

// An edge of a body's section at some z.
typedef struct {
    double x[2], y[2];
} Segment;

// A body in the box. Its facets and segments are those up to its own ends, after the body before.
typedef struct {
    const Shape *shape;
    size_t facet_end, segment_end;
} Cutter;

struct DsmcCutCell {
    const DsmcGeometry *solids;
    double low[3], high[3], inner_radius;
    double at[3]; // y and z of the line
    Cutter *cutters;
    const DsmcFacet **facets; // in the box, or beyond it in x
    Segment *segments;
    Crossing *crossings;
    double *bends[3]; // along y and z
    size_t cutter_count, facet_count, bend_count[3];
};

// Crossings start with their place, so this sorts them too.
static int by_place(const void *a, const void *b) {
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

static double centre_of(const Shape *shape, int axis) {
    return ((double)component(shape->min, axis) + component(shape->max, axis)) / 2;
}

// Half of the chord of a cone's section at the cut's z, at an offset from its axis; or NaN.
static double half_chord(const DsmcCutCell *cut, const Shape *cone, double offset) {
    double rise = (cut->at[2] - cone->min.z) / ((double)cone->max.z - cone->min.z);
    double radius = cone->base_radius + rise * (cone->top_radius - cone->base_radius);
    return fabs(offset) < radius ? sqrt(radius * radius - offset * offset) : NAN;
}

// Where a segment from 0 to 1 has `across` at `level`, the value of `along`; NaN if nowhere.
static double meeting(const double across[2], const double along[2], double level) {
    if ((across[0] > level) == (across[1] > level))
        return NAN;
    return along[0] + (along[1] - along[0]) * (level - across[0]) / (across[1] - across[0]);
}

static size_t find_crossings(const DsmcCutCell *cut, const Cutter *cutter, Crossing *crossings) {
    const Shape *shape = cutter->shape;
    double y = cut->at[1], z = cut->at[2];
    if (y <= shape->min.y || y >= shape->max.y || z <= shape->min.z || z >= shape->max.z)
        return 0;
    if (shape->kind == SHAPE_BOX || shape->kind == SHAPE_CONE) {
        bool box = shape->kind == SHAPE_BOX;
        double half = box ? 0 : half_chord(cut, shape, y - centre_of(shape, 1));
        crossings[0] = (Crossing){box ? shape->min.x : centre_of(shape, 0) - half, 1};
        crossings[1] = (Crossing){box ? shape->max.x : centre_of(shape, 0) + half, -1};
        return isnan(half) ? 0 : 2;
    }
    size_t count = 0;
    for (size_t k = cutter > cut->cutters ? cutter[-1].segment_end : 0; k < cutter->segment_end;
         k++) {
        crossings[count].at = meeting(cut->segments[k].y, cut->segments[k].x, y);
        count += isnan(crossings[count].at) ? 0u : 1u;
    }
    if (count % 2) // the line entered a mesh before the box
        crossings[count++].at = -INFINITY;
    if (count > 2 || (count == 2 && crossings[0].at > crossings[1].at))
        qsort(crossings, count, sizeof *crossings, by_place);
    for (size_t k = 0; k < count; k++)
        crossings[k].entering = k % 2 ? -1 : 1;
    return count;
}

static double open_length(const DsmcCutCell *cut) {
    size_t count = 0;
    for (size_t k = 0; k < cut->cutter_count; k++)
        count += find_crossings(cut, &cut->cutters[k], cut->crossings + count);
    if (cut->cutter_count > 1)
        qsort(cut->crossings, count, sizeof *cut->crossings, by_place);
    double length = 0, from = cut->low[0];
    int depth = 0;
    for (size_t k = 0; k < count; depth += cut->crossings[k++].entering) {
        double to = fmin(fmax(cut->crossings[k].at, cut->low[0]), cut->high[0]);
        length += depth == 0 ? to - from : 0;
        from = to;
    }
    return length + cut->high[0] - from;
}

static void add_bend(DsmcCutCell *cut, int axis, double at) {
    if (at > cut->low[axis] && at < cut->high[axis])
        cut->bends[axis][cut->bend_count[axis]++] = at;
}

// The outline bends at the segment's ends, and where it crosses the box's two faces in x.
static void add_segment(DsmcCutCell *cut, Segment segment, size_t *count) {
    cut->segments[(*count)++] = segment;
    for (int k = 0; k < 2; k++) {
        if (segment.x[k] >= cut->low[0] && segment.x[k] <= cut->high[0])
            add_bend(cut, 1, segment.y[k]);
        add_bend(cut, 1, meeting(segment.x, segment.y, k ? cut->high[0] : cut->low[0]));
    }
}

// Each edge is taken upwards, so that its two facets find the very same point on it.
static void add_facet_section(DsmcCutCell *cut, const DsmcFacet *facet, size_t *count) {
    Segment segment;
    int ends = 0;
    for (int k = 0; k < 3; k++) {
        Float3 a = facet->corner[k], b = facet->corner[(k + 1) % 3];
        Float3 low = a.z < b.z ? a : b, high = a.z < b.z ? b : a;
        if (low.z > cut->at[2] || high.z <= cut->at[2])
            continue;
        const double z[] = {low.z, high.z};
        segment.x[ends] = meeting(z, (double[]){low.x, high.x}, cut->at[2]);
        segment.y[ends++] = meeting(z, (double[]){low.y, high.y}, cut->at[2]);
    }
    if (ends == 2)
        add_segment(cut, segment, count);
}

// Finds the segments at the cut's z, and the bends along y.
static void take_section(DsmcCutCell *cut) {
    size_t count = 0, facet = 0;
    cut->bend_count[1] = 0;
    for (Cutter *cutter = cut->cutters; cutter < cut->cutters + cut->cutter_count; cutter++) {
        const Shape *shape = cutter->shape;
        const double faces[] = {cut->low[0], cut->high[0], centre_of(shape, 0)};
        add_bend(cut, 1, shape->min.y);
        add_bend(cut, 1, shape->max.y);
        for (int f = 0; shape->kind == SHAPE_CONE && f < 3; f++) {
            double half = half_chord(cut, shape, faces[f] - centre_of(shape, 0));
            add_bend(cut, 1, centre_of(shape, 1) - half);
            add_bend(cut, 1, centre_of(shape, 1) + half);
        }
        for (size_t k = 0; k < shape->vertex_count; k++) {
            Vertex a = cut->solids->vertices[shape->first_vertex + k];
            Vertex b = cut->solids->vertices[shape->first_vertex + (k + 1) % shape->vertex_count];
            add_segment(cut, (Segment){{a.x, b.x}, {a.y, b.y}}, &count);
        }
        for (; facet < cutter->facet_end; facet++)
            add_facet_section(cut, cut->facets[facet], &count);
        cutter->segment_end = count;
    }
}

typedef struct {
    int count;
    double nodes[5], weights[5];
} Quadrature;

// Between the bends of one body with flat faces, the length is linear in y and the area quadratic
// in z, so Gauss's rules of one and two points are exact. Otherwise it takes his five points, after
// the change of variable t^2 (3 - 2 t), which is flat at both ends for the roots at a circle's
// poles.
static const Quadrature *quadrature_for(const DsmcCutCell *cut, int axis) {
    static const Quadrature one = {1, {0.5}, {1}};
    static const Quadrature two = {2, {0.211324865405187, 0.788675134594813}, {0.5, 0.5}};
    static const Quadrature five = {
        5,
        {0.00639520954126781, 0.135180203563923, 0.5, 0.864819796436077, 0.993604790458732},
        {0.03177866312879, 0.254888003537877, 0.426666666666667, 0.254888003537877,
         0.03177866312879}};
    bool flat = cut->cutter_count == 1 && cut->cutters->shape->kind != SHAPE_CONE;
    return !flat ? &five : axis == 1 && isnan(cut->inner_radius) ? &one : &two;
}

// The length of the ring at the cut's y, over that in the middle of the box.
static double ring_share(const DsmcCutCell *cut) {
    const double inner = cut->inner_radius;
    return isnan(inner) ? 1 : (inner + cut->at[1]) / (inner + (cut->low[1] + cut->high[1]) / 2);
}

// The open area at the cut's z (axis 1) or the open volume (axis 2).
static double integrate(DsmcCutCell *cut, int axis) {
    if (axis == 1)
        take_section(cut);
    const Quadrature *rule = quadrature_for(cut, axis);
    double *bends = cut->bends[axis], from = cut->low[axis], total = 0;
    size_t count = cut->bend_count[axis], distinct = 0;
    qsort(bends, count, sizeof *bends, by_place);
    for (size_t k = 0; k < count; k++)
        if (k == 0 || bends[k] > bends[k - 1])
            bends[distinct++] = bends[k];
    double shortest = distinct > MOST_PIECES ? (cut->high[axis] - from) / MOST_PIECES : 0;
    for (size_t piece = 0; piece <= distinct; piece++) {
        double to = piece < distinct ? bends[piece] : cut->high[axis], width = to - from;
        if (piece < distinct && width < shortest)
            continue;
        for (int k = 0; k < rule->count; k++) {
            cut->at[axis] = from + width * rule->nodes[k];
            total += rule->weights[k] * width *
                     (axis == 2 ? integrate(cut, 1) : open_length(cut) * ring_share(cut));
        }
        from = to;
    }
    return total;
}

Status dsmc_cut_make(Arena *arena, const DsmcGeometry *solids, size_t vertex_count,
                     size_t facet_count, DsmcCutCell **cut) {
    size_t bodies = (size_t)solids->count, segments = vertex_count + facet_count;
    TRY_ALLOCATE(arena, *cut, 1);
    DsmcCutCell *made = *cut;
    made->solids = solids;
    TRY_ALLOCATE(arena, made->cutters, bodies);
    TRY_MEMORY(made->facets = arena_allocate(arena, facet_count, sizeof(const DsmcFacet *)));
    TRY_ALLOCATE(arena, made->segments, segments);
    TRY_ALLOCATE(arena, made->crossings, segments + 2 * bodies);
    TRY_ALLOCATE(arena, made->bends[1], 4 * segments + 8 * bodies);
    TRY_ALLOCATE(arena, made->bends[2], COUNT_OF((DsmcFacetPart){0}.at) * facet_count + 2 * bodies);
    return OK;
}

void dsmc_cut_begin(DsmcCutCell *cut, const double low[3], const double high[3],
                    double inner_radius) {
    cut->inner_radius = inner_radius;
    for (int a = 0; a < 3; a++)
        cut->low[a] = cut->at[a] = low[a], cut->high[a] = high[a];
    cut->cutter_count = cut->facet_count = cut->bend_count[2] = 0;
}

void dsmc_cut_add(DsmcCutCell *cut, const DsmcBody *body) {
    const DsmcBounds row = {vec3((float)cut->low[0], (float)cut->low[1], (float)cut->low[2]),
                            vec3(INFINITY, (float)cut->high[1], (float)cut->high[2])};
    DsmcBvhWalk walk = body->facets;
    for (int f; (f = bvh_next(cut->solids->nodes, &walk, row)) >= 0;) {
        const DsmcFacet *facet = cut->facets[cut->facet_count++] = &cut->solids->facets[f];
        DsmcFacetPart part = dsmc_facet_clip(facet, cut->low, cut->high);
        for (int k = 0; k < part.count; k++)
            add_bend(cut, 2, part.at[k][2]);
    }
    add_bend(cut, 2, body->shape.min.z);
    add_bend(cut, 2, body->shape.max.z);
    cut->cutters[cut->cutter_count++] = (Cutter){&body->shape, .facet_end = cut->facet_count};
}

double dsmc_cut_open_share(DsmcCutCell *cut) {
    if (cut->cutter_count == 0)
        return 1;
    double area = (cut->high[0] - cut->low[0]) * (cut->high[1] - cut->low[1]);
    double height = cut->high[2] - cut->low[2];
    return height > 0 ? integrate(cut, 2) / (area * height) : integrate(cut, 1) / area;
}
