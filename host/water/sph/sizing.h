// The memory that a problem takes, and whether it fits.
#pragma once

#include "water/sph/initial_water.h"

typedef struct {
    const SphBasin *basin;
    const SphInitialWater *initial;
    int rank_count;
    double free_bytes; // on each rank
} SphSizing;

// On each rank.
double sph_sizing_bytes(const SphSizing *sizing, double particles);
// Refuses too many particles, and says what spacing would do. `node` has the key `spacing`.
Status sph_sizing_check(const SphSizing *sizing, const Node *node, double particles);
// The particles that there will be once the sides have brought in a volume, which can fill the
// domain up to a level. Warns if they will not fit.
double sph_sizing_with_inflow(const SphSizing *sizing, double particles, double brought,
                              double level);
