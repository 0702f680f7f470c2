// A wall that is thinner than a cell. It holds water up to its crest, and then passes what a
// broad-crested weir would, free or drowned, unless less would come without it.
#pragma once

#include "flood/scheme.h"

// The difference of two levels that drives water over a wall between them.
DEVICE_FN Lanes head_over(Lanes crest, Lanes low, Lanes high) {
    return lanes_max(high, crest) - lanes_max(low, crest);
}

// The flux of momentum at one side, less the cell's pressure. Water that the wall stops or adds
// sends a wave back. `towards` is the direction of the wall, 1 or -1, and `jet` is the depth at
// which water leaves it.
DEVICE_FN Lanes weir_reaction(FloodShore side, float towards, Lanes mass, Lanes jet,
                              float gravity) {
    Lanes depth = lanes_positive(side.water.depth), u = towards * side.water.u;
    Lanes stopped = depth * u - towards * mass;
    return mass * mass / lanes_at_least(lanes_max(depth, jet), 1e-12f) +
           stopped * (lanes_sqrt(gravity * depth) + 2.0f * lanes_positive(u)) +
           towards * gravity * depth * side.slope;
}

// The discharge m over a drowned crest is nappe sqrt(2 g fall), which would chatter as the fall
// vanished. So the fall includes the waves that m sends back, (q - m) / c on each side.
DEVICE_FN Lanes drowned_discharge(FloodFace face, Lanes direction, Lanes nappe, Lanes fall,
                                  float gravity) {
    const FloodPoint low = face.low.water, high = face.high.water;
    Lanes low_yield = 1.0f / lanes_sqrt(gravity * lanes_at_least(low.depth, 1e-12f));
    Lanes high_yield = 1.0f / lanes_sqrt(gravity * lanes_at_least(high.depth, 1e-12f));
    fall += direction * (low.depth * low.u * low_yield + high.depth * high.u * high_yield);
    Lanes a = gravity * nappe * nappe * (low_yield + high_yield),
          b = 2.0f * gravity * nappe * nappe * lanes_positive(fall);
    return b / lanes_at_least(a + lanes_sqrt(a * a + b), 1e-20f);
}

// `free` is the flux without the wall.
DEVICE_FN FloodFlux flood_mind_wall(FloodFlux free, FloodFace face, Lanes crest, float gravity) {
    const FloodPoint low = face.low.water, high = face.high.water;
    LaneMask stands = crest > lanes_max(low.level - low.depth, high.level - high.depth);
    if (!lanes_set(stands))
        return free;
    LaneMask forwards = free.mass > 0.0f;
    Lanes direction = lanes_select(forwards, lanes_of(1.0f), lanes_of(-1.0f));
    Lanes approach = lanes_positive(lanes_select(forwards, low.u, -high.u));
    Lanes energy = lanes_positive(lanes_select(forwards, low.level, high.level) - crest +
                                  approach * approach / (2.0f * gravity));
    Lanes tail = lanes_select(forwards, high.level, low.level) - crest;
    Lanes nappe = lanes_max(tail, (2.0f / 3.0f) * energy);
    Lanes most = lanes_select(nappe > tail, nappe * lanes_sqrt(gravity * nappe),
                              drowned_discharge(face, direction, nappe, energy - tail, gravity));
    Lanes mass = lanes_within(free.mass, most);
    Lanes jet = lanes_min(nappe, lanes_select(forwards, low.depth, high.depth));
    FloodFlux over = {mass, mass * lanes_select(forwards, low.v, high.v),
                      weir_reaction(face.low, 1.0f, mass, jet, gravity),
                      weir_reaction(face.high, -1.0f, mass, jet, gravity)};
    LaneMask governs = (most < lanes_abs(free.mass)) | (lanes_min(low.level, high.level) < crest);
    return flood_select_flux(stands & governs, over, free);
}
