// One step of a grid, from `state` into `other_state`.
#pragma once

#include "device/kernel.h"
#include "flood/grid.h"

// Floats here are positive, and held as their bits, which have the same order.
typedef struct {
    uint32_t rates[2];   // the highest of the tiles', by the last step's first axis
    uint32_t edge_rate;  // that of the water that a nest's parent brings to its edge
    uint32_t is_stirred; // whether that water moves, or any in the nest or in those within it
} FloodPace;

typedef struct {
    FloodGrid grid;
    float dt, time; // the time is that at its end
    float elapsed;  // the difference of the rounded times, whose sum does not drift as dt's would
    int first_axis;
    FloodPace *pace;
} FloodStepArgs;

// An item is one of this rank's tiles.
DECLARE_KERNEL(flood_step, FloodStepArgs)
