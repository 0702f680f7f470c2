// What the case says of the sides of the domain, and the water that lies outside the open ones.
#pragma once

#include "water/river.h"
#include "water/side_signal.h"
#include "water/sph/initial_water.h"
#include "water/sph/wave_maker.h"

// A stretch at the start, in the kernels' units.
typedef struct {
    double floor;
    double still; // the level of the water that touches it; NaN if there is none
} SphShore;

typedef struct {
    const WaterSideSettings *given;
    SideContext context; // its still level is that of the deepest water along the side
    SideSignal signal;   // in spacings
    SphShore *shores;
    RiverPart *river;
    SphWaveMaker maker;
} SphBoundary;

// All is in the kernels' units.
typedef struct {
    SphBoundary of[UPRIGHT_SIDES];
    double highest_rise; // of a wave over its still water
    double highest;      // level outside
    double deepest;      // water that a side may bring onto dry ground, or 0
    double fastest;      // of a piston, or a current outside
    bool has_outlet;
} SphBoundaries;

// Where a side stands at the start.
static inline float sph_side_home(const SphSite *site, int side) {
    return side % 2 ? component(site->size, side / 2) : 0;
}

// Whether a side can bring water to a domain that starts dry.
bool sph_boundaries_bring_water(const SphProblem *problem);
// Also sets the kind, place and stretches of each of water->sides.
Status sph_boundaries_read(Arena *arena, const SphProblem *problem, const SphBasin *basin,
                           const SphInitialWater *initial, SphBoundaries *boundaries,
                           SphWater *water);

// ---- In boundaries_outside.c ----

// Places the pistons at `time` and gives them the velocity that they have until `next_time`.
void sph_boundaries_move_pistons(const SphBoundaries *boundaries, const SphScales *scales,
                                 double time, double next_time, SphWater *water);
// Fills `outside` for each stretch of an open side, and the maker's profiles if it has any.
SphSideRule sph_boundaries_outside(const SphBoundaries *boundaries, const SphBasin *basin,
                                   const SphWater *water, int side, double time,
                                   SphSideWater *outside);
// The most water that will have come in at any time from `start` to `end`, if none is reflected.
Status sph_boundaries_most_inflow(const SphBoundaries *boundaries, const SphBasin *basin,
                                  const SphWater *water, double start, double end, double *most);
