// The friction of walls, by a law of the wall. It is implicit, so that it never turns the flow.
#pragma once

#include "sph/solids.h"

#define KARMAN 0.41f

// Wall stress over speed, at a distance y from the wall: the largest of the laminar law u+ = y+,
// the smooth turbulent law u+ = 8.3 y+^(1/7) (Werner and Wengle 1991), and the rough logarithmic
// law u+ = ln(y / z0) / kappa (Nikuradse 1933).
DEVICE_FN float wall_drag(const SphPhysics *physics, float speed, float distance) {
    float laminar = physics->viscosity / distance;
    float smooth = 0.0246f * sqrtf(speed * sqrtf(speed * laminar));
    float rough = physics->roughness_length > 0.0f
                      ? speed * squaref(KARMAN / logf(3.0f + distance / physics->roughness_length))
                      : 0.0f;
    return maxf(laminar, maxf(smooth, rough));
}

// The acceleration of a particle that moves at `relative` to the walls. 2 |grad gamma| adds up to 1
// across the water.
DEVICE_FN Float3 wall_friction(const SphWater *water, const SphWalls *walls, Float3 relative) {
    Float3 normal = walls->all.grad_gamma;
    float gradient = length3(normal);
    if (gradient < 1e-3f)
        return vec3(0.0f, 0.0f, 0.0f);
    Float3 slip = add_scaled3(relative, normal, -dot3(relative, normal) / squaref(gradient));
    float distance = maxf(2.0f - sqrtf(sqrtf(24.0f * maxf(walls->all.solid_fraction, 0.0f))),
                          0.25f); // inverts the profile
    float rate = 2.0f * gradient * wall_drag(&water->physics, length3(slip), distance);
    return scale3(slip, -rate / (1.0f + rate * water->step.dt));
}
