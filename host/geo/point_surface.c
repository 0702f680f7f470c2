// Linear interpolation in the Delaunay triangulation, which is GDAL's.
#include "geo/point_surface.h"

#include <gdal_alg.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/taken.h"

// A triangle that is this much longer than the spacing at its corners spans ground that nobody
// surveyed, such as the land within a river's bend.
static const double longest_bridge = 50;
static const double usual_cells = 4e6, most_cells_a_point = 2000, fewest_cells_a_point = 4;

typedef struct {
    ScatteredPoints points; // from the south-west corner, in units of y
    const GDALTriangulation *triangles;
    double *nearest; // the distance from each point to the next
    double span[2], step[2];
    size_t size[2];
    double *values;
} Surface;

static int compare_doubles(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static double edge_length(const Surface *surface, const int *corners, int k) {
    int from = corners[k], to = corners[(k + 1) % 3];
    return hypot(surface->points.x[to] - surface->points.x[from],
                 surface->points.y[to] - surface->points.y[from]);
}

// Half the spacing of the closest tenth of the points, as far as the memory that is set aside goes.
static Status choose_cells(Arena *arena, Surface *surface) {
    size_t count = surface->points.count;
    double *sorted = NULL;
    TRY_ALLOCATE(arena, surface->nearest, count);
    TRY_ALLOCATE(arena, sorted, count);
    for (size_t k = 0; k < count; k++)
        surface->nearest[k] = INFINITY;
    for (int t = 0; t < surface->triangles->nFacets; t++)
        for (int k = 0; k < 6; k++) {
            const int *corners = surface->triangles->pasFacets[t].anVertexIdx;
            double *nearest = &surface->nearest[corners[(k / 2 + k % 2) % 3]];
            *nearest = fmin(*nearest, edge_length(surface, corners, k / 2));
        }
    qsort(memcpy(sorted, surface->nearest, count * sizeof *sorted), count, sizeof *sorted,
          compare_doubles);
    size_t distinct = count; // a point that is repeated is in no triangle
    while (distinct > 1 && isinf(sorted[distinct - 1]))
        distinct--;
    double most = fmax(fewest_cells_a_point * (double)count,
                       fmin(usual_cells, most_cells_a_point * (double)count));
    double finest = sqrt(surface->span[0] * surface->span[1] / most);
    double step = fmax(sorted[distinct / 10] / 2, finest);
    if (step > 4 * sorted[distinct / 2] && (double)count > usual_cells / most_cells_a_point)
        warning("%s: its points are taken on cells %.2g times as wide as most are apart, so detail "
                "may be lost. Give the dense part as a file of its own, before this one",
                surface->points.path, step / sorted[distinct / 2]);
    for (int a = 0; a < 2; a++) {
        double cells = fmax(fmin(ceil(surface->span[a] / step), most), 1);
        surface->size[a] = (size_t)cells + 1;
        surface->step[a] = surface->span[a] / cells;
    }
    TRY_ALLOCATE(arena, surface->values, surface->size[0] * surface->size[1]);
    return OK;
}

static bool is_bridge(const Surface *surface, const int *corners) {
    double longest = 0, spacing = 0;
    for (int k = 0; k < 3; k++) {
        longest = fmax(longest, edge_length(surface, corners, k));
        spacing = fmax(spacing, surface->nearest[corners[k]]);
    }
    return longest > longest_bridge * spacing;
}

// Row by row, between the two edges that the row crosses.
static void paint_triangle(const Surface *surface, const int *corners) {
    const double slack = 1e-6; // of a cell, so that nodes on an edge belong to both sides
    double x[3], y[3], z[3];
    for (int k = 0; k < 3; k++) {
        x[k] = surface->points.x[corners[k]] / surface->step[0];
        y[k] = surface->points.y[corners[k]] / surface->step[1];
        z[k] = surface->points.z[corners[k]];
    }
    double low = fmin(fmin(y[0], y[1]), y[2]), high = fmax(fmax(y[0], y[1]), y[2]);
    for (size_t row = (size_t)ceil(fmax(low - slack, 0)); (double)row <= high + slack; row++) {
        double west = INFINITY, east = -INFINITY, at_west = 0, at_east = 0;
        for (int k = 0; k < 3; k++) {
            int to = (k + 1) % 3;
            double share = (fmin(fmax((double)row, low), high) - y[k]) / (y[to] - y[k]);
            if (!(share >= 0 && share <= 1))
                continue;
            double cut = x[k] + share * (x[to] - x[k]), height = z[k] + share * (z[to] - z[k]);
            if (cut < west)
                west = cut, at_west = height;
            if (cut > east)
                east = cut, at_east = height;
        }
        if (west > east)
            continue;
        for (size_t i = (size_t)ceil(fmax(west - slack, 0)); (double)i <= east + slack; i++) {
            double share = fmin(fmax(((double)i - west) / (east - west), 0), 1);
            surface->values[row * surface->size[0] + i] = at_west + share * (at_east - at_west);
        }
    }
}

static Status paint(Arena *arena, Surface *surface) {
    const ScatteredPoints *points = &surface->points;
    TRY(choose_cells(arena, surface));
    for (size_t cell = 0; cell < surface->size[0] * surface->size[1]; cell++)
        surface->values[cell] = NAN;
    for (size_t k = 0; k < points->count; k++) // for the points that no triangle will show
        surface->values[(size_t)round(points->y[k] / surface->step[1]) * surface->size[0] +
                        (size_t)round(points->x[k] / surface->step[0])] = points->z[k];
    for (int t = 0; t < surface->triangles->nFacets; t++)
        if (!is_bridge(surface, surface->triangles->pasFacets[t].anVertexIdx))
            paint_triangle(surface, surface->triangles->pasFacets[t].anVertexIdx);
    return OK;
}

// Qhull would print its complaint.
static bool lie_along_a_line(const Surface *surface) {
    const ScatteredPoints *points = &surface->points;
    double length = 0, way[2] = {0, 0}, width = 0;
    for (size_t k = 0; k < points->count; k++) {
        double dx = points->x[k] - points->x[0], dy = points->y[k] - points->y[0];
        if (hypot(dx, dy) > length)
            length = hypot(dx, dy), way[0] = dx / length, way[1] = dy / length;
    }
    for (size_t k = 0; k < points->count; k++)
        width = fmax(width, fabs((points->x[k] - points->x[0]) * way[1] -
                                 (points->y[k] - points->y[0]) * way[0]));
    return !(width > 1e-6 * length && length > 1e-9);
}

Status point_surface_make(Arena *arena, ScatteredPoints points, GridAxis axes[2], double **values) {
    double low[2] = {INFINITY, INFINITY};
    size_t kept = 0;
    for (size_t k = 0; k < points.count; k++) {
        if (isnan(points.z[k]))
            continue;
        low[0] = fmin(low[0], points.x[k]), low[1] = fmin(low[1], points.y[k]);
        points.x[kept] = points.x[k], points.y[kept] = points.y[k], points.z[kept++] = points.z[k];
    }
    points.count = kept;
    Surface surface = {.points = points};
    for (size_t k = 0; k < kept; k++) {
        surface.span[0] =
            fmax(surface.span[0], points.x[k] = (points.x[k] - low[0]) * points.aspect);
        surface.span[1] = fmax(surface.span[1], points.y[k] -= low[1]);
    }
    if (lie_along_a_line(&surface))
        return BAD_INPUT("%s: the points lie along a line, and cover no area", points.path);
    GDALTriangulation *triangles = GDALTriangulationCreateDelaunay((int)kept, points.x, points.y);
    if (!triangles)
        return BAD_INPUT("%s: its points cannot be triangulated: %s", points.path,
                         CPLGetLastErrorMsg());
    surface.triangles = triangles;
    Status status = paint(arena, &surface);
    taken_note(points.path, "scattered points, in %d triangles", triangles->nFacets);
    GDALTriangulationFree(triangles);
    for (int a = 0; a < 2; a++)
        axes[a] = (GridAxis){low[a], surface.step[a] / (a ? 1 : points.aspect), surface.size[a]};
    *values = surface.values;
    return status;
}
