// The flux at a face in open water, which is slow, smooth and far from running dry. Most of an
// ocean is, and it needs a third of the work of scheme.h.
//
// Each cell traces the Riemann invariant that leaves through a face to the middle of the step
// (Colella 1990). The two that meet give the level and the discharge there, both of which are
// continuous over a step in the bed. The flux is that of this water.
#pragma once

#include "flood/scheme.h"

// A cell, and the speeds of the waves that it sends each way.
typedef struct {
    FloodPoint water;
    Lanes discharge, backward, forward;
} FloodCarrier;

// What a cell brings to its faces: the discharge there if the level stayed the cell's.
typedef struct {
    Lanes low, high, low_v, high_v;
} FloodTrace;

DEVICE_FN FloodCarrier flood_carrier(FloodPoint water, Lanes discharge, float gravity) {
    Lanes celerity = lanes_sqrt(gravity * water.depth);
    FloodCarrier carrier = {water, discharge, water.u - celerity, water.u + celerity};
    return carrier;
}

// Whether the Froude number, and the step in level over the depth, are under about a tenth on the
// shallower side. `least_depth` does not count. A face is open if it and both its neighbours are.
DEVICE_FN LaneMask flood_is_calm(FloodCarrier low, FloodCarrier high, float gravity,
                                 float least_depth) {
    Lanes depth = lanes_positive(lanes_min(low.water.depth, high.water.depth) - least_depth);
    Lanes step = high.water.level - low.water.level;
    return low.discharge * low.discharge + high.discharge * high.discharge <
           gravity * depth * (0.02f * depth * depth - step * step);
}

// What a wave brings to the face ahead of a cell beyond the cell's own value, given its differences
// behind and ahead. It is of third order, and limited no more than it must be to make no new
// extreme (Arora and Roe 1997). That matters on a shelf, where a step covers a small part of a
// cell. `left` is 1 less the Courant number, and `reach` is at most `left` over that number.
DEVICE_FN Lanes carried_ahead(Lanes behind, Lanes ahead, Lanes left, Lanes reach) {
    Lanes smooth =
        left * (0.5f * behind + ((1.0f / 6.0f) + (1.0f / 6.0f) * left) * (ahead - behind));
    return limited_by(smooth, ahead, reach * behind);
}

// The velocity across the line makes no bores, so it takes Fromm's slope, unlimited.
DEVICE_FN FloodTrace flood_trace(FloodCarrier before, FloodCarrier cell, FloodCarrier after,
                                 Lanes ratio) {
    const Lanes rise[2] = {cell.water.level - before.water.level,
                           after.water.level - cell.water.level};
    const Lanes gain[2] = {cell.discharge - before.discharge, after.discharge - cell.discharge};
    Lanes reach = 1.0f / (ratio * lanes_max(cell.forward, -cell.backward) + 1e-3f) - 1.0f;
    Lanes backward =
        carried_ahead(gain[1] - cell.forward * rise[1], gain[0] - cell.forward * rise[0],
                      1.0f + ratio * cell.backward, reach);
    Lanes forward =
        carried_ahead(gain[0] - cell.backward * rise[0], gain[1] - cell.backward * rise[1],
                      1.0f - ratio * cell.forward, reach);
    Lanes shear = 0.25f * (after.water.v - before.water.v);
    Lanes v = cell.water.v - ratio * cell.water.u * shear;
    FloodTrace trace = {cell.discharge - backward, cell.discharge + forward, v - shear, v + shear};
    return trace;
}

DEVICE_FN FloodFlux flood_open_flux(FloodCarrier low, FloodCarrier high, FloodTrace from_low,
                                    FloodTrace from_high, float gravity) {
    Lanes step = high.water.level - low.water.level;
    Lanes over_low =
        (from_low.high - from_high.low + high.forward * step) / (high.forward - low.backward);
    Lanes over_high = over_low - step, mass = from_low.high + low.backward * over_low;
    Lanes carried = mass * mass / (0.5f * (low.water.depth + high.water.depth - step) + over_low);
    FloodFlux flux = {mass, mass * lanes_select(mass > 0.0f, from_low.high_v, from_high.low_v),
                      carried + pressure_gain(low.water.depth, over_low, gravity),
                      carried + pressure_gain(high.water.depth, over_high, gravity)};
    return flux;
}
