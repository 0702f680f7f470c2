// A puff in the vertical: a Gaussian between two mirrors.
//
// The mirrors are the ground and the lid, or the lid alone for a puff above it. Reflection is by
// the method of images, or by the equivalent cosine series once the puff fills the layer. Zhou and
// Li (1991, section 3.6) normalise the Gaussian under the lid instead.
#pragma once

#include "puff/puffs.h"

// The variance at which a puff is even between its mirrors, over the square of their distance.
#define PUFF_WELL_MIXED 1.7f

typedef struct {
    Lanes floor, ceiling;
} PuffMirrors;

DEVICE_FN PuffMirrors mirrors_of(Lanes signed_lid) {
    PuffMirrors mirrors = {lanes_positive(-signed_lid),
                           lanes_select(signed_lid < 0.0f, lanes_of(FREE_AIR_CEILING), signed_lid)};
    return mirrors;
}

DEVICE_FN Lanes signed_lid_of(PuffMirrors mirrors) {
    return lanes_select(mirrors.floor > 0.0f, -mirrors.floor, mirrors.ceiling);
}

typedef struct {
    Lanes mean, deviation; // of the height, after reflection
    Lanes freedom;         // 0 for a puff centred on a mirror, 1 for one clear of it
    Lanes mixing_level;    // the height whose diffusivity spreads it
} PuffProfile;

// Exact for the nearer mirror, and held to the moments of a well-mixed layer.
DEVICE_FN PuffProfile profile_of(Lanes height, Lanes variance, PuffMirrors mirrors) {
    Lanes depth = mirrors.ceiling - mirrors.floor, sigma = lanes_sqrt(variance);
    LaneMask low = height - mirrors.floor < 0.5f * depth;
    Lanes gap = lanes_positive(lanes_select(low, height - mirrors.floor, mirrors.ceiling - height));
    Lanes t = lanes_at_most(gap / sigma, 4.0f), freedom = 2.0f * lanes_normal_below(t) - 1.0f;
    Lanes push = lanes_positive(0.79788456f * lanes_exp(-0.5f * t * t) - t * (1.0f - freedom));
    Lanes mean = lanes_min(gap + push * sigma, 0.5f * depth);
    // On the ground, K at 1.25 sigma lifts the mean at dK/dz, as it must when K is linear.
    Lanes level = lanes_min(mean + 0.455f * sigma * (1.0f - freedom), 0.5f * depth);
    PuffProfile profile = {
        lanes_select(low, mirrors.floor + mean, mirrors.ceiling - mean),
        lanes_min(sigma * lanes_sqrt(1.0f - push * (2.0f * t + push)), 0.28867513f * depth),
        freedom, lanes_select(low, mirrors.floor + level, mirrors.ceiling - level)};
    return profile;
}

// The puff's share for each metre at `level`: by images, or by cosines once it nears both mirrors.
DEVICE_FN Lanes profile_density(Lanes height, Lanes sigma, PuffMirrors mirrors, Lanes level) {
    Lanes depth = mirrors.ceiling - mirrors.floor, scale = -0.5f / (sigma * sigma);
    Lanes z = lanes_positive(height - mirrors.floor), at = lanes_positive(level - mirrors.floor);
    Lanes distances[4] = {z - at, z + at, 2.0f * depth - z - at, 2.0f * depth - lanes_abs(z - at)};
    Lanes density = lanes_of(0.0f);
    UNROLL for (int k = 0; k < 4; k++) {
        density += lanes_exp(scale * distances[k] * distances[k]);
    }
    density *= 0.39894228f / sigma;
    LaneMask deep = sigma > 0.5f * depth;
    if (lanes_set(deep)) {
        Lanes first = lanes_exp(0.25f * PI_F * PI_F / (scale * depth * depth));
        Lanes a = lanes_turn(0.5f * z / depth).cosine, b = lanes_turn(0.5f * at / depth).cosine;
        Lanes second =
            first * first * first * first * (2.0f * a * a - 1.0f) * (2.0f * b * b - 1.0f);
        density = lanes_select(deep, (1.0f + 2.0f * (first * a * b + second)) / depth, density);
    }
    return lanes_where((level >= mirrors.floor) & (level <= mirrors.ceiling), density);
}

// The depth of air that deposition draws down. With a constant diffusivity, the three limits are
// exact to first order: sigma^2 / height aloft, 0.47 sigma on the ground, a third of a mixed layer.
DEVICE_FN Lanes profile_drawn_depth(Lanes height, Lanes variance, PuffMirrors mirrors) {
    return lanes_min(variance / lanes_sqrt(height * height + 4.5f * variance),
                     (1.0f / 3) * mirrors.ceiling);
}

// The puff's share below `level`, by images. They suffice up to the variance of a mixed layer.
DEVICE_FN Lanes profile_share_below(Lanes height, Lanes sigma, PuffMirrors mirrors, Lanes level) {
    Lanes depth = mirrors.ceiling - mirrors.floor, at = level - mirrors.floor;
    Lanes share = lanes_of(0.0f);
    for (int n = -3; n <= 3; n++) {
        Lanes image = lanes_abs(height - mirrors.floor + (float)(2 * n) * depth);
        share +=
            lanes_normal_below((at - image) / sigma) - lanes_normal_below((-at - image) / sigma);
    }
    return lanes_clamp(share, 0.0f, 1.0f);
}
