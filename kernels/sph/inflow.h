// How water passes an open side. For the pressure, the side is a wall without friction that lets
// water through at the speed U, as in Ferrand et al. (2017). Whole particles that came and went
// there would shake the density, so they are squeezed as they near it. In a strip along the side
// they are arbitrary Lagrangian-Eulerian (Vila 1999): each keeps the velocity u of the water, but
// moves at u - U g(d), and so swells or shrinks at the rate -U g'(d). g falls from 1 - SPH_SQUEEZE
// at the side to 0 at the strip's inner edge. A uniform current at any Froude number is then an
// exact solution. inflow.c finds U, and makes the particles that come in.
#pragma once

#include "device/atomics.h"
#include "sph/sides.h"
#include "sph/walls.h"

#define SPH_SQUEEZE 0.25f // the share of its volume that a particle has as it crosses the side
#define GUIDED_WIDTH 1.0f // nearer to the side, particles move less and less by their own velocity
#define SPONGE_RATE 1.0f  // at the side, in sqrt(g / depth)

SHARED_FN int side_along(int side) { return 1 - side / 2; }

// Counted from the side's first.
SHARED_FN uint32_t stretch_beside(const SphWater *water, int side, Float3 at) {
    const SphSide *open = &water->sides[side];
    return (uint32_t)clampf((side < 2 ? at.y : at.x) / open->width, 0.0f, (float)(open->count - 1));
}

// `along` counts stretches, and `distance` is into the domain.
SHARED_FN Float3 side_place(const SphWater *water, int side, float along, float distance) {
    float across = water->sides[side].at + side_inward(side) * distance;
    along = water->site.dimensions == 2 ? 0.0f : along * water->sides[side].width;
    return side < 2 ? vec3(across, along, 0.0f) : vec3(along, across, 0.0f);
}

DEVICE_FN float profile_at(const float *nodes, float share_of_depth) {
    float place = sqrtf(clampf(share_of_depth, 0.0f, 1.0f)) * (SPH_PROFILE_NODES - 1);
    int below = mini((int)place, SPH_PROFILE_NODES - 2);
    return nodes[below] + (place - (float)below) * (nodes[below + 1] - nodes[below]);
}

// Of the water that passes a stretch at a height, into the domain.
DEVICE_FN float speed_at_height(const SphWater *water, int side, uint32_t stretch, float z) {
    const SphSide *open = &water->sides[side];
    const SphPassage *passage = &water->stretches.passages[open->first + stretch];
    if (!open->profile)
        return passage->speed;
    const SphProfile *profile = &open->profile[stretch];
    float incoming = water->stretches.outside[open->first + stretch].inward;
    float share = 1.0f - (z - passage->floor) / maxf(passage->depth, 1.0f);
    return incoming + profile_at(profile->incoming, share) +
           (passage->speed - incoming) * profile_at(profile->returning, share);
}

DEVICE_FN float share_under_top(const SphPassage *passage, float z) {
    return clampf(passage->top - z + 1.0f, 0.0f, 1.0f);
}

// U, for a particle here.
DEVICE_FN float passing_speed(const SphWater *water, int side, Float3 at) {
    uint32_t stretch = stretch_beside(water, side, at);
    return share_under_top(&water->stretches.passages[water->sides[side].first + stretch], at.z) *
           speed_at_height(water, side, stretch, at.z);
}

// Takes the open sides out of the walls at a place, which leaves those that have friction. Returns
// what the water that passes them adds to the divergence.
DEVICE_FN float take_out_open_sides(const SphWater *water, Float3 at, SphWall *wall) {
    float divergence = 0.0f, gamma = 1.0f - wall->solid_fraction;
    UNROLL for (int k = 0; k < 4; k++) {
        float distance = side_distance(water, k, at);
        if (water->sides[k].kind != SPH_SIDE_OPEN || distance >= WALL_REACH)
            continue;
        SphWallProfile profile = wall_profile(distance);
        float scale = 1.0f / (1.0f - profile.tail), others = (1.0f - wall->solid_fraction) * scale;
        divergence -= 2.0f * gamma * scale * profile.phi * passing_speed(water, k, at);
        wall->solid_fraction = 1.0f - others;
        wall->grad_gamma =
            scale3(add_scaled3(wall->grad_gamma, side_normal(k), -others * profile.phi), scale);
    }
    return divergence;
}

DEVICE_FN int64_t in_carried_units(float x) { return (int64_t)(x * (float)(1 / SPH_CARRIED_UNIT)); }

// Notes that a particle went from one volume to another by water of this velocity.
DEVICE_FN void note_carried(SphCarried *carried, float from, float to, Float3 velocity) {
    atomic_add_i64(&carried->volume, in_carried_units(to) - in_carried_units(from));
    atomic_add_i64(&carried->momentum[0], in_carried_units((to - from) * velocity.x));
    atomic_add_i64(&carried->momentum[1], in_carried_units((to - from) * velocity.y));
}

DEVICE_FN Float3 side_velocity(int side, float inward, float along, float upward) {
    inward *= side_inward(side);
    return side < 2 ? vec3(inward, along, upward) : vec3(along, inward, upward);
}

// What the open sides do to a particle in a step.
typedef struct {
    float volume;
    Float3 velocity;
    Float3 drift; // -U g
} SphSwelling;

// The water that a particle gains has the horizontal velocity of that outside. A crowded particle
// has less `room` than its volume, and gains less: else crowding would feed on itself, and in deep
// water the pressure is too slow to undo that. One factor of `room` stops the growth, and a second
// takes it back.
DEVICE_FN void swell(const SphWater *water, int side, Float3 at, float room,
                     SphSwelling *particle) {
    uint32_t stretch = stretch_beside(water, side, at), index = water->sides[side].first + stretch;
    const SphPassage *passage = &water->stretches.passages[index];
    float speed = speed_at_height(water, side, stretch, at.z);
    float passing = speed * share_under_top(passage, at.z),
          distance = side_distance(water, side, at);
    float nearness = 1.0f - distance * (1.0f / STRIP_WIDTH);
    float held_back = (1.0f - SPH_SQUEEZE) * passing * nearness;
    float stray = (dot3(particle->velocity, side_normal(side)) - passing) *
                  maxf(1.0f - distance * (1.0f / GUIDED_WIDTH), 0.0f);
    float before = particle->volume;
    float rate = held_back * (2.0f / STRIP_WIDTH) * (held_back > 0.0f ? room * room : 1.0f);
    float after = before + before * water->step.dt * rate;
    Float3 velocity = particle->velocity;
    if (after > before) {
        velocity = side_velocity(side, speed, passage->along, velocity.z);
        particle->velocity = add_scaled3(particle->velocity, sub3(velocity, particle->velocity),
                                         (after - before) / after);
    }
    note_carried(&water->stretches.carried[index], before, after, velocity);
    particle->volume = after;
    particle->drift =
        add_scaled3(particle->drift, side_normal(side), -held_back * nearness - stray);
}

// Takes water from a particle that leaves within a strip, through the nearest open side.
DEVICE_FN void note_leaving(const SphWater *water, Float4 at, Float3 velocity, float left) {
    int side = -1;
    float nearest = STRIP_WIDTH + 1.0f;
    UNROLL for (int k = 0; k < 4; k++) {
        float distance = side_distance(water, k, xyz(at));
        if (water->sides[k].kind == SPH_SIDE_OPEN && distance < nearest)
            side = k, nearest = distance;
    }
    if (side < 0)
        return;
    uint32_t index = water->sides[side].first + stretch_beside(water, side, xyz(at));
    note_carried(&water->stretches.carried[index], at.w, left, velocity);
    atomic_add_i64(&water->stretches.carried[index].crossed,
                   in_carried_units(left) - in_carried_units(at.w));
}

// A sponge damps only the vertical velocity. That takes out short waves, and leaves long ones and
// currents to the side itself.
DEVICE_FN float sponge_rate(const SphWater *water, int side, Float3 at, float distance) {
    const SphSide *open = &water->sides[side];
    float depth = water->stretches.passages[open->first + stretch_beside(water, side, at)].depth;
    return SPONGE_RATE * (1.0f - distance / open->sponge) / sqrtf(maxf(depth, 1.0f));
}

DEVICE_FN bool feels_open_side(const SphWater *water, Float3 at) {
    bool feels = false;
    UNROLL for (int k = 0; k < 4; k++) feels |=
        water->sides[k].kind == SPH_SIDE_OPEN &&
        side_distance(water, k, at) < maxf(STRIP_WIDTH, water->sides[k].sponge);
    return feels;
}

DEVICE_FN SphSwelling pass_open_sides(const SphWater *water, Float4 at, Float3 velocity,
                                      float room) {
    SphSwelling particle = {at.w, velocity, {0.0f, 0.0f, 0.0f}};
    UNROLL for (int k = 0; k < 4; k++) {
        if (water->sides[k].kind != SPH_SIDE_OPEN)
            continue;
        float distance = side_distance(water, k, xyz(at));
        if (distance < STRIP_WIDTH)
            swell(water, k, xyz(at), room, &particle);
        if (distance < water->sides[k].sponge)
            particle.velocity.z /= 1.0f + water->step.dt * sponge_rate(water, k, xyz(at), distance);
    }
    return particle;
}

// One that has crossed stays for a step, so that the host knows the count in advance. It keeps next
// to no volume, since the side stands for all the water beyond it.
DEVICE_FN float volume_after_crossing(const SphWater *water, Float4 at, Float3 velocity) {
    bool has_crossed = false;
    UNROLL for (int k = 0; k < 4; k++) has_crossed |=
        water->sides[k].kind == SPH_SIDE_OPEN && side_distance(water, k, xyz(at)) < 0.0f;
    if (!has_crossed || at.w <= SPENT_VOLUME)
        return at.w;
    note_leaving(water, at, velocity, SPENT_VOLUME);
    return SPENT_VOLUME;
}
