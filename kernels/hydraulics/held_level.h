// A held level would bring water in at any speed, for no work, and so feed a jet until it ran away.
// Both models of water therefore make a jet pay for its speed.
#pragma once

#include "device/portable.h"

// Only this much is taken as the flow of the sea outside: 1.5 times the side's mean, which
// Manning's law does not reach in a channel of triangular section (4/3). Both are sums along it.
DEVICE_FN float free_velocity(float discharge, float depth) {
    return depth > 0.0f ? 1.5f * discharge / depth : 0.0f;
}

// Water that comes in faster than `free` takes its energy from the level (Bernoulli). Critical
// flow, which is the most that can come in, takes a third of the depth.
DEVICE_FN float head_of_jet(float u, float free, float depth, float gravity) {
    float allowed = maxf(free, 0.0f);
    float head = u > allowed ? (u * u - allowed * allowed) / (2.0f * gravity) : 0.0f;
    return clampf(depth / 3.0f, 0.0f, head);
}
