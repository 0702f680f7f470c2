// One collision: variable soft spheres, of which hard spheres and VHS are special cases, with the
// Larsen-Borgnakke exchange of rotational energy.
//
// The cross-section sigma goes as g^(1 - 2 omega) with the relative speed g, and the angle of
// scattering chi has cos(chi) = 2 R^(1/alpha) - 1 for a uniform R (Koura and Matsumoto 1991). A
// molecule that relaxes pools its rotational energy with the pair's translational energy, of which
// translation keeps the share R^(1/(5/2 - omega)) (Borgnakke and Larsen 1975, for two rotational
// degrees of freedom).
#pragma once

#include "device/lanes_math.h"

#define DSMC_TINY 1e-30f // keeps a logarithm or a quotient finite

// Cross-section times relative speed g: coefficient (g^2)^exponent.
DEVICE_FN Lanes swept_volume_rate(Lanes coefficient, Lanes exponent, Lanes speed_squared) {
    return coefficient * lanes_pow(lanes_at_least(speed_squared, DSMC_TINY), exponent);
}

// Shares out a molecule's rotational energy and the pair's translational energy afresh.
DEVICE_FN void exchange_rotation(Lanes *rotation, Lanes *translation, Lanes energy_exponent,
                                 LaneMask relaxes, Lanes uniform) {
    Lanes total = *rotation + *translation;
    Lanes kept = total * lanes_at_most(lanes_pow(uniform, energy_exponent), 1.0f);
    *rotation = lanes_select(relaxes, total - kept, *rotation);
    *translation = lanes_select(relaxes, kept, *translation);
}

// A direction of scattering, with the old direction along z: cos(chi) = 2 polar^(1/alpha) - 1.
DEVICE_FN Lanes3 scattering_direction(Lanes inverse_alpha, Lanes polar, Lanes azimuth) {
    Lanes cosine = 2.0f * lanes_pow(polar, inverse_alpha) - 1.0f;
    Lanes sine = lanes_sqrt(lanes_positive(1.0f - cosine * cosine));
    LaneAngle angle = lanes_turn(azimuth);
    return lanes3(sine * angle.cosine, sine * angle.sine, cosine);
}

// The new relative velocity, of the given squared length. A mirror takes the z axis onto the old.
DEVICE_FN Lanes3 deflect(Lanes3 g, Lanes3 direction, Lanes speed_squared) {
    Lanes speed = lanes_sqrt(lanes_at_least(lanes3_dot(g, g), 1e-12f));
    LaneMask upwards = g.z >= 0.0f; // the axis is taken on the far side from g
    Lanes3 mirror = lanes3(g.x, g.y, g.z + lanes_select(upwards, speed, -speed));
    direction.z = lanes_select(upwards, -direction.z, direction.z);
    Lanes3 d = lanes3_add_scaled(
        direction, mirror, -2.0f * lanes3_dot(direction, mirror) / lanes3_dot(mirror, mirror));
    // One step of Newton's for 1 / |d| keeps the errors of the elementary functions out of the
    // energy.
    Lanes length = lanes_sqrt(speed_squared);
    length += length * 0.5f * (1.0f - lanes3_dot(d, d));
    return lanes3(length * d.x, length * d.y, length * d.z);
}
