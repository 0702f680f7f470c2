// Warnings, each with a place, of what the spacing is too coarse for. docs/sph.md has the limits.
#pragma once

#include "water/hazard_maps.h"
#include "water/sph/crests.h"
#include "water/structures.h"

typedef struct {
    const Node *node; // that has `spacing`
    const SphBasin *basin;
    const WaterStructures *structures;
    SphCrests crests;
    bool has_warned_of_depth, has_warned_of_overflow;
} SphResolution;

// What the case shows before it runs. The first three members are set. `deepest` is the water that
// it may come to, and `sea_level` the highest that its sides bring, or NaN; both are in spacings.
Status sph_resolution_judge_case(Arena *arena, SphResolution *resolution,
                                 const SphInitialWater *initial, double deepest, double sea_level);
// What the run has met: from its maps, and the greatest depth beside each structure in metres.
void sph_resolution_judge_run(const SphResolution *resolution, const HazardMaps *maps,
                              const double *depths_beside);
