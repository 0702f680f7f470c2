// The variables that hold loads: series for each named solid, and peaks along the axes `solid` and
// `building`.
#pragma once

#include "loads/peaks.h"
#include "output/results.h"
#include "water/structures.h"

// The faces are x_min, x_max, y_min and y_max, on axes that turn with the structure.
typedef struct {
    size_t faces, heights; // both 0 for a model that has no pressures
    double step;           // between heights, in metres; the first is the base
} LoadProfile;

enum { SERIES_PER_SOLID = 6 };

typedef struct {
    Variable **series; // of each named solid, the force and then the moment; some may be NULL
    Variable *peaks[STRUCTURE_KINDS][PEAK_PRESSURES + PROFILES_KEPT]; // the same
} LoadResults;

// On the sphere the shapes are in degrees.
Status load_results_declare(Results *results, const WaterStructures *structures, Axis *time,
                            LoadProfile profile, bool on_sphere, LoadResults *made);
// Puts what is kept of one structure in the variables.
void load_results_store(const LoadResults *results, const WaterSolids *solids, size_t structure,
                        const double *peaks);
