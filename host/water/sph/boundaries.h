// What happens at the sides of the domain.
#pragma once

#include "water/side_signal.h"
#include "water/sph/context.h"
#include "water/sph/initial_water.h"

typedef struct {
    SideSignal signals[UPRIGHT_SIDES]; // in spacings
    SphOutside *outside;               // room for the gauges of any side
    double highest_rise, fastest_piston;
} SphBoundaries;

// Where a side stands at the start.
static inline float sph_side_home(const SphSite *site, int side) {
    return side % 2 ? component(site->size, side / 2) : 0;
}

// Also sets the kind and place of each of water->sides.
Status sph_boundaries_read(Arena *arena, const SphProblem *problem, const SphBasin *basin,
                           const SphInitialWater *initial, SphBoundaries *boundaries,
                           SphWater *water);
Status sph_boundaries_start(const SphContext *context, SphBoundaries *boundaries, SphWater *water);
void sph_boundaries_release(Device *device, const SphWater *water);
// The most water that will have come in at any time from `start` to `end`, if none is reflected.
double sph_boundaries_most_inflow(const SphBoundaries *boundaries, const SphBasin *basin,
                                  const SphWater *water, double start, double end);
// Places the pistons at `time` and gives them the velocity that they have until `next_time`.
void sph_boundaries_move_pistons(const SphBoundaries *boundaries, const SphScales *scales,
                                 double time, double next_time, SphWater *water);
// Finds the flow through the wave sides.
void sph_boundaries_gauge_inflow(Device *device, const SphBoundaries *boundaries,
                                 const SphBasin *basin, double time, SphWater *water);
