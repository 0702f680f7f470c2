// The sides of the domain. A wave side is a wall with a source of volume in a strip along it, as in
// the internal wave maker of Lin and Liu (1999): div u = q there. Particles in the strip swell or
// shrink, as if water came through. Swollen particles split, and spent ones leave.
#pragma once

#include "sph/subdomain.h"

#define STRIP_WIDTH 4.0f
#define SPLIT_VOLUME 1.4f
#define SPENT_VOLUME 0.02f

SHARED_FN float side_inward(int side) { return side % 2 ? -1.0f : 1.0f; }

SHARED_FN Float3 side_normal(int side) {
    float inward = side_inward(side);
    return vec3(side / 2 == 0 ? inward : 0.0f, side / 2 == 1 ? inward : 0.0f,
                side / 2 == 2 ? inward : 0.0f);
}

// Positive within the domain.
SHARED_FN float side_distance(const SphWater *water, int side, Float3 at) {
    return side_inward(side) * ((side < 2 ? at.x : side < 4 ? at.y : at.z) - water->sides[side].at);
}

SHARED_FN bool side_is_solid(const SphSide *side) {
    return side->kind == SPH_SIDE_WALL || side->kind == SPH_SIDE_WAVE;
}

// A gauge stands at the inner edge of the strip: within it, swelling particles read low.
SHARED_FN Float3 gauge_place(const SphWater *water, int side, size_t gauge) {
    float across = water->sides[side].at + side_inward(side) * STRIP_WIDTH;
    float along = minf(((float)gauge + 0.5f) * GAUGE_SPACING,
                       side < 2 ? water->site.size.y : water->site.size.x);
    return side < 2 ? vec3(across, along, 0.0f) : vec3(along, across, 0.0f);
}

// The divergence that the wave sides ask for here. Across a strip it adds up to the inflow.
DEVICE_FN float volume_source(const SphWater *water, Float3 at) {
    float rate = 0.0f;
    UNROLL for (int k = 0; k < 4; k++) {
        const SphSide *side = &water->sides[k];
        float remaining = STRIP_WIDTH - side_distance(water, k, at);
        if (side->kind != SPH_SIDE_WAVE || remaining <= 0.0f)
            continue;
        float last = (float)(side->gauge_count - 1);
        float along = clampf((k < 2 ? at.y : at.x) * (1.0f / GAUGE_SPACING) - 0.5f, 0.0f, last);
        float below = side->inflow[(int)along], above = side->inflow[(int)minf(along + 1.0f, last)];
        rate += (below + (along - floorf(along)) * (above - below)) * remaining *
                (2.0f / squaref(STRIP_WIDTH));
    }
    return rate;
}

// These look at a particle before a step, so the host knows the new count in advance. Ghosts last
// for one step.
DEVICE_FN bool is_leaving(const SphWater *water, Float4 at) {
    bool leaving = at.w <= SPENT_VOLUME || is_ghost(water, at);
    UNROLL for (int k = 0; k < SPH_SIDE_COUNT; k++) leaving |=
        water->sides[k].kind == SPH_SIDE_OUTFALL && side_distance(water, k, xyz(at)) < 0.0f;
    return leaving;
}

// The wave side that a particle splits away from, or -1.
DEVICE_FN int splitting_side(const SphWater *water, Float4 at) {
    int found = -1;
    if (at.w > SPLIT_VOLUME && !is_leaving(water, at))
        UNROLL for (int k = 0; k < 4; k++) {
            if (water->sides[k].kind == SPH_SIDE_WAVE &&
                side_distance(water, k, xyz(at)) < STRIP_WIDTH + 1.0f)
                found = k;
        }
    return found;
}

DEVICE_FN bool is_splitting(const SphWater *water, Float4 at) {
    return splitting_side(water, at) >= 0;
}
