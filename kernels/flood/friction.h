// Manning's friction, du/dt = -g n^2 |u| u / h^(4/3), and the turning of the Earth.
// `friction` is g n^2 times the time that it acts for.
#pragma once

#include "flood/grid.h"

// x^(-thirds / 3) to a few per cent, since a float's bits are nearly its logarithm.
DEVICE_FN Lanes rough_power(Lanes x, float thirds) {
    const float one = 1065353216.0f - 420000.0f; // the bits of 1, less the mean error of that
    Lanes logarithm = lanes_from_ints((LaneInts)lanes_bits(x));
    return lanes_from_bits(
        (LaneBits)lanes_truncate((1.0f + thirds / 3.0f) * one - thirds / 3.0f * logarithm));
}

// Good enough for the half step, which it changes little. Open sea skips it.
DEVICE_FN Lanes friction_roughly(Lanes u, Lanes v, Lanes depth, Lanes friction) {
    Lanes drag = friction * rough_power(lanes_at_least(depth, 1e-9f), 4.0f);
    LaneMask matters = drag * (lanes_abs(u) + lanes_abs(v)) > 1e-4f;
    if (!lanes_set(matters))
        return u;
    Lanes slowed = u / (0.5f + lanes_sqrt(0.25f + drag * lanes_sqrt(u * u + v * v)));
    return lanes_select(matters, slowed, u);
}

// The share of the speed that is left. Backward Euler's equation is solved exactly, so uniform flow
// has Manning's speed at any step. The depth is positive.
DEVICE_FN Lanes friction_leaves(Lanes speed, Lanes depth, Lanes friction) {
    Lanes roughly = friction * speed * rough_power(depth, 4.0f);
    if (!lanes_set(roughly > 1e-6f)) // as in the deep sea, where its error is lost in rounding
        return 1.0f - roughly;
    Lanes root = rough_power(depth, 1.0f), third = (1.0f / 3.0f) * depth;
    UNROLL for (int newton = 0; newton < 2; newton++) {
        root *= 4.0f / 3.0f - third * root * (root * root);
    }
    root *= root;
    Lanes drag = friction * speed * (root * root), series = 1.0f - drag * (1.0f - 2.0f * drag);
    LaneMask is_strong = drag > 2e-3f; // below that, the series is right to the last bit
    if (!lanes_set(is_strong))
        return series;
    return lanes_select(is_strong, 1.0f / (0.5f + lanes_sqrt(0.25f + drag)), series);
}

// Turns a vector clockwise through a small angle.
DEVICE_FN void flood_turn(Lanes angle, Lanes *x, Lanes *y) {
    Lanes turned = *x + angle * (*y - 0.5f * angle * *x);
    *y -= angle * (*x + 0.5f * angle * *y);
    *x = turned;
}
