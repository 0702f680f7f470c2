// The first guess on the grid, its imbalance, and the wind that the potential makes of it.
#pragma once

#include "wind/field.h"
#include "wind/mesh.h"

typedef struct __attribute__((aligned(8))) {
    float x, y;
} Pair;

SHARED_FN Pair pair_of(float x, float y) {
    Pair pair = {x, y};
    return pair;
}
SHARED_FN Pair pair_scaled(Pair a, float s) { return pair_of(s * a.x, s * a.y); }
SHARED_FN Pair pair_add_scaled(Pair a, Pair b, float s) {
    return pair_of(a.x + s * b.x, a.y + s * b.y);
}
SHARED_FN Pair pair_mix(Pair a, Pair b, float share) {
    return pair_of(mixf(a.x, b.x, share), mixf(a.y, b.y, share));
}
// Clockwise, in radians.
SHARED_FN Pair pair_turned(Pair a, float angle) {
    return pair_of(a.x * cosf(angle) + a.y * sinf(angle), a.y * cosf(angle) - a.x * sinf(angle));
}

// The wind over ground of one roughness, relative to that over the mean: two logarithmic profiles
// that meet at the blending height of Wieringa (1986).
SHARED_FN float roughness_factor(float height, float roughness, float mean) {
    const float blending_height = 60.0f;
    if (height >= blending_height)
        return 1.0f;
    return log1pf(height / roughness) * log1pf(blending_height / mean) /
           (log1pf(height / mean) * log1pf(blending_height / roughness));
}

// Where column i's share of a later row of cells starts, for fetch_early.
SHARED_FN size_t cells_ahead(const WindGrid *grid, int i, int j) {
    return cell_index(grid, 0, mini(j, grid->ny - 1), 0) + (size_t)i * (size_t)grid->nz;
}

// An item is a column. The terms are those of weather/first_guess.h.
typedef struct {
    WindGrid grid;
    const Pair *maps, *profiles;
    int term_count;
    bool maps_vary;         // else each has one column
    const float *roughness; // may be NULL
    float mean_roughness;
    bool shelters;
    Float4 *cells;
} GuessArgs;
DECLARE_KERNEL(wind_guess, GuessArgs)

// A layer, in the terms of mesh.h.
typedef struct {
    float thickness, inverse_thickness, tilt, weight, mobility;
} CellLayer;

// An item is a column; for wind_correct, rows are twice the pitch long.
typedef struct {
    WindGrid grid;
    Mesh mesh;
    const CellLayer *layers;
    bool closed_y;
    Float4 *cells;
    float *imbalance;        // what wind_imbalance writes: the net outflow around each node
    const float *high, *low; // what wind_correct reads: the potential, as a sum of two floats
} CellArgs;
DECLARE_KERNEL(wind_imbalance, CellArgs)
DECLARE_KERNEL(wind_correct, CellArgs)

// An item is a point, or without points, a column. It gives u, v and w; NaN outside the air.
typedef struct {
    WindField field;
    const Float3 *points;
    float height;
    Float4 *winds;
} SampleArgs;
DECLARE_KERNEL(wind_probe, SampleArgs)
