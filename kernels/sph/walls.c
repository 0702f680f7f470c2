// Adds what the walls do to the predicted velocity and to its divergence: their pressure, through
// the integrals of walls.h and solids.h, and their friction.
#include "sph/friction.h"
#include "sph/inflow.h"
#include "sph/kernels.h"

DEVICE_FN void apply_walls(const SphWater *water, size_t i) {
    const SphParticles *particles = &water->particles;
    const SphSite *site = &water->site;
    Float3 at = xyz(particles->position[i]);
    const SphPatch *patch = &site->patches[patch_under(site, at)];
    SphWalls walls = walls_at(water, patch, at);
    const SphWall all = walls.all, *wall = &all;
    float dt = water->step.dt, divergence = 0.0f;
    if (water->physics.has_manning &&
        (walls.ground.solid_fraction > 0.0f || particles->properties[i].effective_volume > 0.0f)) {
        Float4 predicted = particles->predicted_velocity[i];
        Float3 friction = manning_friction(water, patch, at, predicted);
        particles->predicted_velocity[i] =
            vec4(add_scaled3(xyz(predicted), friction, dt), predicted.w);
    }
    if (wall->solid_fraction > 0.0f) {
        divergence = take_out_open_sides(water, at, &walls.all);
        Float4 predicted = particles->predicted_velocity[i];
        Float3 velocity = add_scaled3(
            xyz(predicted), wall_push(wall, water->physics.carried_pressure * predicted.w), dt);
        velocity =
            add_scaled3(velocity, wall_friction(water, &walls, sub3(velocity, walls.velocity)), dt);
        particles->predicted_velocity[i] = vec4(velocity, predicted.w);
        divergence += 2.0f * dot3(sub3(velocity, walls.velocity), wall->grad_gamma);
    }
    particles->wall_integrals[i] = vec4(wall->grad_gamma, wall->solid_fraction);
    particles->boundary_divergence[i] = divergence;
}

DEVICE_FN void brake(const SphBrakeArgs *args, size_t i) {
    Float4 velocity = args->velocity[i];
    args->velocity[i] = vec4(scale3(xyz(velocity), args->kept), velocity.w);
}

DEFINE_KERNEL(sph_apply_walls, SphWater, apply_walls)
DEFINE_KERNEL(sph_brake, SphBrakeArgs, brake)
