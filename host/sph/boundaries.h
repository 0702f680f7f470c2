// What happens at the sides of the domain.
#pragma once

#include "case/series.h"
#include "device/device.h"
#include "sph/bodies.h"

enum { UPRIGHT_SIDES = 4 };

// Against time in seconds; values are in spacings.
typedef struct {
    Series levels[UPRIGHT_SIDES];  // above still water
    Series travels[UPRIGHT_SIDES]; // into the domain
    double highest_rise, fastest_piston;
} Boundaries;

// Also sets the kind and place of each of water->sides.
Status boundaries_read(Arena *arena, const SphSettings *settings, const Basin *basin,
                       const Bodies *bodies, Boundaries *boundaries, Water *water);
void boundaries_start(Device *device, Water *water);
// Places the pistons at `time` and gives them the velocity that they have until `next_time`.
void boundaries_move_pistons(const Boundaries *boundaries, const Scales *scales, double time,
                             double next_time, Water *water);
// Finds the flow through the wave sides.
void boundaries_gauge_inflow(Device *device, const Boundaries *boundaries, double time,
                             Water *water);
