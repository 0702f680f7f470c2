// Adds what the walls do to the predicted velocity and to its divergence: their pressure, through
// the integrals of walls.h, and their friction, by a law of the wall.
#include "sph/walls.h"
#include "sph/kernels.h"
#include "sph/sides.h"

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

// Implicit, so that friction never turns the flow. 2 |grad gamma| adds up to 1 across the water.
DEVICE_FN Float3 apply_friction(const SphWater *water, const SphWall *wall, Float3 velocity) {
    float gradient = length3(wall->grad_gamma);
    if (gradient < 1e-3f)
        return velocity;
    Float3 slip = add_scaled3(velocity, wall->grad_gamma,
                              -dot3(velocity, wall->grad_gamma) / squaref(gradient));
    float distance = maxf(2.0f - sqrtf(sqrtf(24.0f * maxf(wall->solid_fraction, 0.0f))),
                          0.25f); // inverts the profile
    float loss =
        2.0f * gradient * water->step.dt * wall_drag(&water->physics, length3(slip), distance);
    return add_scaled3(velocity, slip, -loss / (1.0f + loss));
}

DEVICE_FN void apply_walls(const SphWater *water, size_t i) {
    const SphParticles *particles = &water->particles;
    const SphSite *site = &water->site;
    Float3 at = xyz(particles->position[i]);
    const SphPatch *patch = &site->patches[patch_under(site, at)];
    SphWall wall = ground_wall(site, patch, at);
    for (uint32_t k = 0; k < patch->shape_count; k++) {
        Surface surface = solid_surface(site, patch, k, at, WALL_REACH);
        if (surface.distance < WALL_REACH)
            add_wall(&wall, plane_wall(surface));
    }
    Float3 wall_velocity = vec3(0.0f, 0.0f, 0.0f);
    UNROLL for (int k = 0; k < SPH_SIDE_COUNT; k++) {
        float distance = side_distance(water, k, at);
        if (!side_is_solid(&water->sides[k]) || distance >= WALL_REACH)
            continue;
        add_wall(&wall, plane_wall(surface_at(distance, side_normal(k))));
        wall_velocity =
            add_scaled3(wall_velocity, side_normal(k), side_inward(k) * water->sides[k].velocity);
    }

    float divergence = -volume_source(water, at);
    if (wall.solid_fraction > 0.0f) {
        Float4 predicted = particles->predicted_velocity[i];
        Float3 acceleration = add_scaled3(wall.hydrostatic, wall.grad_gamma,
                                          2.0f * water->physics.carried_pressure * predicted.w);
        acceleration.z += wall.solid_fraction;
        Float3 relative =
            sub3(add_scaled3(xyz(predicted), acceleration, water->step.dt), wall_velocity);
        relative = apply_friction(water, &wall, relative);
        particles->predicted_velocity[i] = vec4(add3(relative, wall_velocity), predicted.w);
        divergence += 2.0f * dot3(relative, wall.grad_gamma);
    }
    particles->wall_integrals[i] = vec4(wall.grad_gamma, wall.solid_fraction);
    particles->boundary_divergence[i] = divergence;
}

DEFINE_KERNEL(sph_apply_walls, SphWater, apply_walls)
