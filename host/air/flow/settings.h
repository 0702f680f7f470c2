// The `grid` and `solver` groups of a case.
#pragma once

#include "geo/place.h"

typedef struct {
    const Node *node;
    Place min, max;
    double spacing, vertical_spacing, top, stretch;
} GridSettings;

extern const Setting grid_settings[];

enum { METHOD_MULTIGRID, METHOD_SOR };
enum { TOP_OPEN, TOP_CLOSED };
enum { MOBILITY_UNIFORM, MOBILITY_SHEAR };

typedef struct {
    const Node *node;
    int method;
    double tolerance;
    int64_t max_iterations;
    int top, mobility;
    double vertical_weight, vertical_weight_aloft, over_relaxation;
    bool match_stations;
    double match_tolerance;
} SolverSettings;

extern const Setting solver_settings[];
