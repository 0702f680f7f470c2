// The share of each cell that solids leave open. The open length of a line along x is exact, also
// where solids overlap. It is integrated over y and z in pieces, between the places where it bends.
#include <stdlib.h>

#include "dsmc/state.h"

typedef struct {
    double at;
    int entering; // 1 where the line enters a solid, -1 where it leaves
} Crossing;

typedef struct {
    const Vertex *vertices;
    const Shape **shapes; // those near the cell
    size_t shape_count;
    double low[3], high[3];
    double at[3]; // y and z of the line
    Crossing *crossings;
    double *bends[3]; // along y and z
} Cut;

// Crossings start with their place, so this sorts them too.
static int by_place(const void *a, const void *b) {
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

static double centre_of(const Shape *shape, int axis) {
    return ((double)component(shape->min, axis) + component(shape->max, axis)) / 2;
}

// Half of the chord of a cone's section at the cut's z, at an offset from its axis; or NaN.
static double half_chord(const Cut *cut, const Shape *cone, double offset) {
    double rise = (cut->at[2] - cone->min.z) / ((double)cone->max.z - cone->min.z);
    double radius = cone->base_radius + rise * (cone->top_radius - cone->base_radius);
    return fabs(offset) < radius ? sqrt(radius * radius - offset * offset) : NAN;
}

static size_t find_crossings(const Cut *cut, const Shape *shape, Crossing *crossings) {
    double y = cut->at[1], z = cut->at[2];
    if (y <= shape->min.y || y >= shape->max.y || z <= shape->min.z || z >= shape->max.z)
        return 0;
    if (shape->kind != SHAPE_PRISM) {
        double half =
            shape->kind == SHAPE_CONE ? half_chord(cut, shape, y - centre_of(shape, 1)) : 0;
        crossings[0] =
            (Crossing){shape->kind == SHAPE_BOX ? shape->min.x : centre_of(shape, 0) - half, 1};
        crossings[1] =
            (Crossing){shape->kind == SHAPE_BOX ? shape->max.x : centre_of(shape, 0) + half, -1};
        return isnan(half) ? 0 : 2;
    }
    const Vertex *corners = cut->vertices + shape->first_vertex;
    size_t count = 0;
    for (size_t k = 0, previous = shape->vertex_count - 1; k < shape->vertex_count;
         previous = k++) {
        Vertex a = corners[previous], b = corners[k];
        if ((a.y > y) != (b.y > y))
            crossings[count++] = (Crossing){
                a.x + ((double)b.x - a.x) * (y - a.y) / ((double)b.y - a.y), a.y > y ? 1 : -1};
    }
    return count;
}

static double open_length(const Cut *cut) {
    size_t count = 0;
    for (size_t s = 0; s < cut->shape_count; s++)
        count += find_crossings(cut, cut->shapes[s], cut->crossings + count);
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

static void add_bend(const Cut *cut, int axis, double at, size_t *count) {
    if (at > cut->low[axis] && at < cut->high[axis])
        cut->bends[axis][(*count)++] = at;
}

// Where an outline turns, and where it crosses the cell's two faces in x.
static void add_outline_bends(const Cut *cut, const Shape *shape, size_t *count) {
    const double faces[] = {cut->low[0], cut->high[0], centre_of(shape, 0)};
    for (int f = 0; shape->kind == SHAPE_CONE && f < 3; f++) {
        double half = half_chord(cut, shape, faces[f] - centre_of(shape, 0));
        add_bend(cut, 1, centre_of(shape, 1) - half, count);
        add_bend(cut, 1, centre_of(shape, 1) + half, count);
    }
    for (size_t k = 0; k < shape->vertex_count; k++) {
        Vertex a = cut->vertices[shape->first_vertex + k];
        Vertex b = cut->vertices[shape->first_vertex + (k + 1) % shape->vertex_count];
        if (a.x >= faces[0] && a.x <= faces[1])
            add_bend(cut, 1, a.y, count);
        for (int f = 0; f < 2; f++)
            if ((a.x > faces[f]) != (b.x > faces[f]))
                add_bend(cut, 1, a.y + ((double)b.y - a.y) * (faces[f] - a.x) / ((double)b.x - a.x),
                         count);
    }
}

// The open area at the cut's z (axis 1) or the open volume (axis 2). Five-point Gauss quadrature,
// after a change of variable that is flat at both ends, for the square roots at a circle's poles.
static double integrate(Cut *cut, int axis) {
    static const double nodes[] = {0.046910077030668, 0.230765344947158, 0.5, 0.769234655052842,
                                   0.953089922969332};
    static const double weights[] = {0.118463442528095, 0.239314335249683, 0.284444444444444,
                                     0.239314335249683, 0.118463442528095};
    double *bends = cut->bends[axis], total = 0;
    size_t count = 2;
    bends[0] = cut->low[axis], bends[1] = cut->high[axis];
    for (size_t s = 0; s < cut->shape_count; s++) {
        add_bend(cut, axis, component(cut->shapes[s]->min, axis), &count);
        add_bend(cut, axis, component(cut->shapes[s]->max, axis), &count);
        if (axis == 1)
            add_outline_bends(cut, cut->shapes[s], &count);
    }
    qsort(bends, count, sizeof *bends, by_place);
    for (size_t piece = 0; piece + 1 < count; piece++) {
        double width = bends[piece + 1] - bends[piece];
        for (size_t k = 0; width > 0 && k < COUNT_OF(nodes); k++) {
            double t = nodes[k];
            cut->at[axis] = bends[piece] + width * t * t * (3 - 2 * t);
            total += weights[k] * width * 6 * t * (1 - t) *
                     (axis == 2 ? integrate(cut, 1) : open_length(cut));
        }
    }
    return total;
}

// At most the distance to a shape, and negative only inside. The bounding box serves from afar.
static float distance_bound(const Shape *shape, const Vertex *vertices, Float3 at, float near) {
    Shape box = {.kind = SHAPE_BOX, .min = shape->min, .max = shape->max};
    float distance = shape_surface(&box, NULL, at).distance;
    if (distance > near + maxf(shape->max.x - shape->min.x, shape->max.y - shape->min.y))
        return distance;
    // At the rim of a cone, whose faces do not meet squarely, shape_surface may be too far.
    return shape_surface(shape, vertices, at).distance *
           (shape->base_radius != shape->top_radius ? 0.7f : 1);
}

static void cut_cell(Dsmc *dsmc, Cut *cut, size_t cell) {
    double low[3], width[3], volume = 1;
    float middle[3], half[3];
    dsmc_cell_box(dsmc, cell, low, width);
    for (int a = 0; a < 3; a++) {
        cut->low[a] = dsmc_local(dsmc, a, low[a]),
        cut->high[a] = dsmc_local(dsmc, a, low[a] + width[a]);
        middle[a] = (float)(cut->low[a] + cut->high[a]) / 2,
        half[a] = (float)(cut->high[a] - cut->low[a]) / 2;
        volume *= a < dsmc->dimensions ? cut->high[a] - cut->low[a] : 1;
    }
    float radius = length3(vec3(half[0], half[1], half[2])) + 4 * SKIN, nearest = 2;
    cut->shape_count = 0;
    for (int b = 0; b < dsmc->solids.count; b++) {
        const Shape *shape = &dsmc->solids.bodies[b].shape;
        float distance =
            distance_bound(shape, cut->vertices, vec3(middle[0], middle[1], middle[2]), radius);
        nearest = minf(nearest, distance);
        if (distance < radius)
            cut->shapes[cut->shape_count++] = shape;
    }
    double share = nearest >= radius    ? 1
                   : nearest <= -radius ? 0
                                        : integrate(cut, dsmc->dimensions - 1) / volume;
    dsmc->open_shares[cell] = share > SKIN / radius ? (float)share : 0; // else it is rounding
    dsmc->clearance[cell] = maxf(nearest - radius, 0);
}

Status dsmc_cut_cells(Dsmc *dsmc, Arena *arena) {
    size_t count = (size_t)dsmc->solids.count;
    if (count == 0)
        return OK;
    Cut cut = {.vertices = dsmc->solids.vertices};
    TRY_MEMORY(cut.shapes = arena_allocate(arena, count, sizeof(const Shape *)));
    TRY_ALLOCATE(arena, cut.crossings, dsmc->vertex_count + 2 * count);
    TRY_ALLOCATE(arena, cut.bends[1], 3 * dsmc->vertex_count + 8 * count + 2);
    TRY_ALLOCATE(arena, cut.bends[2], 2 * count + 2);
    TRY_ALLOCATE(arena, dsmc->open_shares, dsmc->cell_count);
    TRY_ALLOCATE(arena, dsmc->clearance, dsmc->cell_count);
    bool has_room = false;
    for (size_t cell = 0; cell < dsmc->cell_count; cell++) {
        cut_cell(dsmc, &cut, cell);
        has_room |= dsmc->open_shares[cell] > 0;
    }
    return has_room ? OK
                    : BAD_CASE(dsmc->settings.node, "solids", "the solids fill the whole domain");
}
