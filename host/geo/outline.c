// Every pair of edges is tried. Two edges cross if the ends of each lie on opposite sides of the
// other, by the signs of the triangles that they make (O'Rourke 1998, section 1.5).
#include "geo/outline.h"

#include <math.h>
#include <stdbool.h>

typedef struct {
    double from[2], to[2];
} Edge;

static Edge edge_at(const double *x, const double *y, size_t count, size_t k) {
    size_t next = k + 1 < count ? k + 1 : 0;
    return (Edge){{x[k], y[k]}, {x[next], y[next]}};
}

static bool has_length(Edge edge) {
    return edge.from[0] != edge.to[0] || edge.from[1] != edge.to[1];
}

// Twice the signed area of the triangle that a point makes with the edge.
static double turn(Edge edge, const double *point) {
    return (edge.to[0] - edge.from[0]) * (point[1] - edge.from[1]) -
           (edge.to[1] - edge.from[1]) * (point[0] - edge.from[0]);
}

// Whether two edges meet as the rule forbids, and if so one point that they share.
static bool edges_meet(Edge a, Edge b, OutlineRule rule, double point[2]) {
    double low[2], high[2]; // of the overlap of their boxes
    for (int k = 0; k < 2; k++) {
        low[k] = fmax(fmin(a.from[k], a.to[k]), fmin(b.from[k], b.to[k]));
        high[k] = fmin(fmax(a.from[k], a.to[k]), fmax(b.from[k], b.to[k]));
        if (high[k] < low[k])
            return false;
    }
    double from = turn(b, a.from), to = turn(b, a.to);
    double apart = fmax(from * to, turn(a, b.from) * turn(a, b.to));
    if (apart > 0 || (apart == 0 && rule == OUTLINE_MAY_TOUCH))
        return false;
    for (int k = 0; k < 2; k++) // edges on one line meet in the middle of their overlap
        point[k] = from != to ? a.from[k] + (a.to[k] - a.from[k]) * from / (from - to)
                              : (low[k] + high[k]) / 2;
    return true;
}

Status outline_check(const double *x, const double *y, size_t count, OutlineRule rule) {
    size_t end = count; // the last edge is the neighbour of the first
    while (end > 0 && !has_length(edge_at(x, y, count, end - 1)))
        end--;
    for (size_t i = 0, passed = 0; i < end; i++) {
        Edge edge = edge_at(x, y, count, i);
        if (!has_length(edge))
            continue;
        size_t stop = passed++ ? end : end - 1;
        for (size_t j = i + 1, later = 0; j < stop; j++) {
            Edge other = edge_at(x, y, count, j);
            double at[2];
            if (has_length(other) && later++ > 0 && edges_meet(edge, other, rule, at))
                return BAD_INPUT("the outline crosses itself at (%.10g, %.10g), where the edge "
                                 "from point %zu to %zu meets that from %zu to %zu",
                                 at[0], at[1], i + 1, i + 2, j + 1, (j + 1) % count + 1);
        }
    }
    return OK;
}
