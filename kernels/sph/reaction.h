// The force of a particle on each solid near it: the reaction to the pressure and the friction that
// the solid gave it in the last step.
//   for (SphReaction on = reactions_of(water, i); next_reaction(water, &on);)
//       use(on.shape, on.at, on.force);
#pragma once

#include "sph/friction.h"

typedef struct {
    uint32_t shape; // in site.shapes
    Float3 at;      // where the force acts: the particle's place when the step began
    Float3 force;
    Float3 area; // the part of the solid's surface that the particle wets, along its outward normal
    float pressure; // of the particle

    SphSolidWalk walk;
    float volume;
    Float3 gamma;    // as in SphWalls
    Float3 friction; // of all the walls together
    Float3 shares;   // its product with a solid's grad_gamma is that solid's share of the friction
} SphReaction;

DEVICE_FN bool may_feel_solids(const SphSite *site, const SphPatch *patch, Float3 at) {
    bool found = false;
    for (uint32_t k = 0; k < patch->shape_count && !found; k++)
        found = shape_may_reach(patch_shape(site, patch, k), in_shape_space(site->dimensions, at),
                                WALL_REACH);
    return found;
}

// A ghost has none.
DEVICE_FN SphReaction reactions_of(const SphWater *water, size_t i) {
    const SphSite *site = &water->site;
    Float4 position = water->particles.position[i], velocity = water->particles.velocity[i];
    Float3 at = add_scaled3(xyz(position), xyz(velocity), -water->step.dt), zero = vec3(0, 0, 0);
    const SphPatch *patch = &site->patches[patch_under(site, at)];
    SphReaction on = {0,          at,   zero, zero, velocity.w, solid_walk(patch, at, no_wall()),
                      position.w, zero, zero, zero};
    if (!may_feel_solids(site, patch, at) || is_ghost(water, position)) {
        on.walk.next = patch->shape_count;
        return on;
    }
    SphWalls walls = walls_at(water, patch, at);
    Float3 normal = rubbing_normal(water, &walls);
    on.walk.ground = walls.ground;
    on.gamma = max3(walls.gamma, vec3(0.5f, 0.5f, 0.5f));
    on.friction = wall_friction(water, &walls, sub3(xyz(velocity), walls.velocity));
    on.shares = scale3(normal, 1.0f / maxf(dot3(normal, normal), 1e-6f));
    return on;
}

// The ground and the sides take up part of the kernel, yet the water presses on a solid right up to
// them. So what acts along one of them is divided by its gamma.
DEVICE_FN Float3 up_to_the_edges(Float3 push, Float3 gamma) {
    return vec3(push.x / (gamma.y * gamma.z), push.y / (gamma.z * gamma.x),
                push.z / (gamma.x * gamma.y));
}

DEVICE_FN bool next_reaction(const SphWater *water, SphReaction *on) {
    if (!next_solid(water, &on->walk))
        return false;
    const SphWall *wall = &on->walk.wall;
    Float3 push = up_to_the_edges(wall_push(wall, on->pressure), on->gamma);
    on->shape = on->walk.shape;
    on->force =
        scale3(add_scaled3(push, on->friction, dot3(wall->grad_gamma, on->shares)), -on->volume);
    on->area = scale3(up_to_the_edges(wall->grad_gamma, on->gamma), 2.0f * on->volume);
    return true;
}
