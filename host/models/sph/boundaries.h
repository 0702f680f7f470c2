// What happens at the sides of the domain.
#pragma once

#include "models/sph/bodies.h"
#include "water/side_signal.h"

typedef struct {
    SideSignal signals[UPRIGHT_SIDES]; // in spacings
    SphOutside *outside;               // room for the gauges of any side
    double highest_rise, fastest_piston;
} SphBoundaries;

// Where a side stands at the start.
static inline float side_home(const SphSite *site, int side) {
    return side % 2 ? component(site->size, side / 2) : 0;
}

// Also sets the kind and place of each of water->sides.
Status boundaries_read(Arena *arena, const SphSettings *settings, const SphBasin *basin,
                       const SphInitialWater *bodies, SphBoundaries *boundaries, SphWater *water);
Status boundaries_start(Run *run, SphBoundaries *boundaries, SphWater *water);
// The most water that will have come in at any time up to `duration`, if none is reflected.
double boundaries_most_inflow(const SphBoundaries *boundaries, const SphBasin *basin,
                              const SphWater *water, double duration);
// Places the pistons at `time` and gives them the velocity that they have until `next_time`.
void boundaries_move_pistons(const SphBoundaries *boundaries, const SphScales *scales, double time,
                             double next_time, SphWater *water);
// Finds the flow through the wave sides.
void boundaries_gauge_inflow(Device *device, const SphBoundaries *boundaries, const SphBasin *basin,
                             double time, SphWater *water);
