// The uplift from a subfault is smooth over any box that is far from it, compared with the box's
// size. So the grid is divided as a quadtree, and each box takes such subfaults at a few Chebyshev
// nodes and hands the rest, and the polynomial so far, to its quarters. The work is then about the
// subfaults times the levels, plus the cells. Boxes are counted from the whole grid's corner, so a
// window makes no difference.
#include "water/earthquake/dislocations.h"

#include <stdlib.h>

enum { NODES = 6, LEAF_WIDTH = 8, ROOT_WIDTH = 256, LEVELS = 6 };
static const double widest_root_degrees = 24;
static const double far_for_box = 2;                    // radii of the box
static const double far_for_four = 4, far_for_one = 60; // sizes of a subfault, for point sources

typedef struct {
    ptrdiff_t corner[2], width;  // in cells of the window
    double values[NODES][NODES]; // [y][x]
    const Dislocation **near;
    size_t near_count;
} Box;

typedef struct {
    const MapGrid *grid;
    float *uplift;
    double nodes[NODES];            // from 0 to 1
    double halves[2][NODES][NODES]; // the weights of a box's nodes at each node of a half
} Tree;

static void vector_at(bool on_sphere, double x, double y, double vector[3]) {
    double lon = x * RADIANS_PER_DEGREE, lat = y * RADIANS_PER_DEGREE;
    vector[0] = on_sphere ? cos(lat) * cos(lon) : x;
    vector[1] = on_sphere ? cos(lat) * sin(lon) : y;
    vector[2] = on_sphere ? sin(lat) : 0;
}

Dislocation dislocation_of(const Subfault *part, int reference, bool on_sphere) {
    double dip = part->dip * RADIANS_PER_DEGREE, rake = part->rake * RADIANS_PER_DEGREE;
    double strike = part->strike * RADIANS_PER_DEGREE;
    double below = reference == FAULT_CENTRE ? part->width / 2 : part->width;
    Dislocation source = {
        {part->length, part->width, part->depth + below * sin(dip), sin(dip), cos(dip),
         part->slip * cos(rake), part->slip * sin(rake)},
        .offset = {part->length / 2, reference == FAULT_NOAA ? 0 : below * cos(dip)}};
    double east[3] = {1, 0, 0}, north[3] = {0, 1, 0};
    vector_at(on_sphere, part->x, part->y, source.place);
    if (on_sphere) {
        vector_at(true, part->x + 90, 0, east);
        vector_at(true, part->x, part->y + 90, north);
    }
    for (int a = 0; a < 3; a++) {
        source.along[a] = sin(strike) * east[a] + cos(strike) * north[a];
        source.left[a] = sin(strike) * north[a] - cos(strike) * east[a];
    }
    return source;
}

// Okada's x and y of a place. The sphere is seen in the stereographic projection about the source.
static inline void locate(const Dislocation *source, bool on_sphere, const double place[3],
                          double at[2]) {
    double along = 0, left = 0, chord2 = 0;
    for (int a = 0; a < 3; a++) {
        double gap = place[a] - source->place[a];
        along += gap * source->along[a], left += gap * source->left[a], chord2 += gap * gap;
    }
    double scale = on_sphere ? 4 * EARTH_RADIUS / (4 + 1e-9 - chord2) : 1;
    at[0] = scale * along + source->offset[0];
    at[1] = scale * left + source->offset[1];
}

static double distance_to(const Dislocation *source, bool on_sphere, const double place[3]) {
    const OkadaFault *fault = &source->okada;
    double at[2];
    locate(source, on_sphere, place, at);
    double up = at[1] * fault->cos_dip + fault->depth * fault->sin_dip;
    double off = at[1] * fault->sin_dip - fault->depth * fault->cos_dip;
    double x = fmax(fmax(-at[0], at[0] - fault->length), 0),
           y = fmax(fmax(-up, up - fault->width), 0);
    return sqrt(x * x + y * y + off * off);
}

// From afar, the integral of Okada's point source by Gauss's rule with one or four points.
static double uplift_from(const OkadaFault *fault, double distance, const double at[2]) {
    double size = fault->length > fault->width ? fault->length : fault->width, sum = 0;
    if (distance < far_for_four * size)
        return okada_uplift(fault, at[0], at[1]);
    int points = distance < far_for_one * size ? 4 : 1;
    double spread = points == 4 ? 0.5 / sqrt(3) : 0;
    for (int k = 0; k < points; k++) {
        double along = fault->length * (k & 1 ? 0.5 + spread : 0.5 - spread);
        double up = fault->width * (k & 2 ? 0.5 + spread : 0.5 - spread);
        sum += okada_point_uplift(fault, fault->depth - up * fault->sin_dip, at[0] - along,
                                  at[1] - up * fault->cos_dip);
    }
    return sum * fault->length * fault->width / points;
}

// `east` and `north` are shares of the box.
static void place_in(const Tree *tree, const Box *box, double east, double north, double place[3]) {
    const MapGrid *grid = tree->grid;
    double width = (double)box->width;
    vector_at(
        grid->on_sphere,
        grid->min[0] + ((double)(grid->first[0] + box->corner[0]) + east * width) * grid->step[0],
        grid->min[1] + ((double)(grid->first[1] + box->corner[1]) + north * width) * grid->step[1],
        place);
}

static double box_radius(const Tree *tree, const Box *box, const double centre[3]) {
    double radius = 0;
    for (int north = 0; north < 2; north++) {
        double corner[3];
        place_in(tree, box, 0, north, corner);
        radius = fmax(radius, hypot(hypot(corner[0] - centre[0], corner[1] - centre[1]),
                                    corner[2] - centre[2]));
    }
    return tree->grid->on_sphere ? radius * EARTH_RADIUS : radius;
}

// Adds the far sources to the box's values, and lists the rest straight after those it was given.
static void take_far_sources(const Tree *tree, Box *box) {
    bool on_sphere = tree->grid->on_sphere;
    double centre[3], places[NODES * NODES][3];
    place_in(tree, box, 0.5, 0.5, centre);
    for (int j = 0; j < NODES; j++)
        for (int i = 0; i < NODES; i++)
            place_in(tree, box, tree->nodes[i], tree->nodes[j], places[j * NODES + i]);
    double radius = box_radius(tree, box, centre);
    const Dislocation **given = box->near, **end = given + box->near_count;
    box->near = end, box->near_count = 0;
    for (; given < end; given++) {
        double distance = distance_to(*given, on_sphere, centre), at[2];
        if (distance < far_for_box * radius) {
            box->near[box->near_count++] = *given;
            continue;
        }
        for (int k = 0; k < NODES * NODES; k++) {
            locate(*given, on_sphere, places[k], at);
            box->values[k / NODES][k % NODES] +=
                uplift_from(&(*given)->okada, distance - radius, at);
        }
    }
}

static void lagrange_weights(const Tree *tree, double at, double weights[NODES]) {
    for (int k = 0; k < NODES; k++) {
        double above = 1, below = 1;
        for (int other = 0; other < NODES; other++)
            if (other != k)
                above *= at - tree->nodes[other], below *= tree->nodes[k] - tree->nodes[other];
        weights[k] = above / below;
    }
}

static double weigh(const double weights[NODES], const double values[NODES]) {
    double sum = 0;
    for (int k = 0; k < NODES; k++)
        sum += weights[k] * values[k];
    return sum;
}

// The polynomial along a line of constant y.
static void slice_box(const Box *box, const double weights[NODES], double line[NODES]) {
    for (int i = 0; i < NODES; i++) {
        line[i] = 0;
        for (int j = 0; j < NODES; j++)
            line[i] += weights[j] * box->values[j][i];
    }
}

static double near_uplift(const Tree *tree, const Box *box, double east, double north) {
    double place[3], at[2], sum = 0;
    place_in(tree, box, east, north, place);
    for (size_t k = 0; k < box->near_count; k++) {
        locate(box->near[k], tree->grid->on_sphere, place, at);
        double distance = distance_to(box->near[k], tree->grid->on_sphere, place);
        sum += uplift_from(&box->near[k]->okada, distance, at);
    }
    return sum;
}

static void fill_cells(const Tree *tree, const Box *box) {
    const MapGrid *grid = tree->grid;
    double weights[ROOT_WIDTH][NODES], line[NODES], width = (double)box->width;
    ptrdiff_t first[2], end[2];
    for (int a = 0; a < 2; a++) {
        ptrdiff_t room = (ptrdiff_t)grid->size[a] - box->corner[a];
        first[a] = box->corner[a] < 0 ? -box->corner[a] : 0;
        end[a] = room < box->width ? room : box->width;
    }
    for (ptrdiff_t k = 0; k < box->width; k++)
        lagrange_weights(tree, ((double)k + 0.5) / width, weights[k]);
    for (ptrdiff_t j = first[1]; j < end[1]; j++) {
        float *row = tree->uplift + (box->corner[1] + j) * (ptrdiff_t)grid->size[0];
        slice_box(box, weights[j], line);
        for (ptrdiff_t i = first[0]; i < end[0]; i++) {
            double uplift = weigh(weights[i], line);
            if (box->near_count > 0)
                uplift +=
                    near_uplift(tree, box, ((double)i + 0.5) / width, ((double)j + 0.5) / width);
            row[box->corner[0] + i] = (float)uplift;
        }
    }
}

static void descend(const Tree *tree, Box *box) {
    for (int a = 0; a < 2; a++)
        if (box->corner[a] >= (ptrdiff_t)tree->grid->size[a] || box->corner[a] + box->width <= 0)
            return;
    take_far_sources(tree, box);
    if (box->near_count == 0 || box->width <= LEAF_WIDTH) {
        fill_cells(tree, box);
        return;
    }
    for (int k = 0; k < 4; k++) {
        int east = k & 1, north = k >> 1;
        Box quarter = *box;
        quarter.width /= 2;
        quarter.corner[0] += east * quarter.width, quarter.corner[1] += north * quarter.width;
        for (int j = 0; j < NODES; j++) {
            double line[NODES];
            slice_box(box, tree->halves[north][j], line);
            for (int i = 0; i < NODES; i++)
                quarter.values[j][i] = weigh(tree->halves[east][i], line);
        }
        descend(tree, &quarter);
    }
}

Status dislocations_uplift(const Dislocation *sources, size_t count, const MapGrid *grid,
                           float *uplift) {
    Tree tree = {.grid = grid};
    tree.uplift = uplift;
    for (int k = 0; k < NODES; k++)
        tree.nodes[k] = (1 - cos(M_PI * (k + 0.5) / NODES)) / 2;
    for (int half = 0; half < 2; half++)
        for (int k = 0; k < NODES; k++)
            lagrange_weights(&tree, (half + tree.nodes[k]) / 2, tree.halves[half][k]);
    const Dislocation **lists = calloc((LEVELS + 1) * count + 1, sizeof(Dislocation *));
    TRY_MEMORY(lists);
    for (size_t k = 0; k < count; k++)
        lists[k] = &sources[k];
    ptrdiff_t width = ROOT_WIDTH, start[2];
    while (grid->on_sphere && width > 1 &&
           (double)width * fmax(grid->step[0], grid->step[1]) > widest_root_degrees)
        width /= 2;
    for (int a = 0; a < 2; a++)
        start[a] = map_grid_tile_start(grid, a, width);
    for (ptrdiff_t j = start[1]; j < (ptrdiff_t)grid->size[1]; j += width)
        for (ptrdiff_t i = start[0]; i < (ptrdiff_t)grid->size[0]; i += width)
            descend(&tree, &(Box){{i, j}, width, .near = lists, .near_count = count});
    free((void *)lists);
    return OK;
}
