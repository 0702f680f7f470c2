// Adds what the walls do to the predicted velocity and to the divergence.
#include "sph/walls.h"
#include "sph/kernels.h"
#include "sph/sides.h"

#define KARMAN 0.41f

// Wall stress over speed, at a distance from the wall: the largest of the laminar law, the smooth
// turbulent 1/7-power law, and the rough logarithmic law.
DEVICE_FN float wall_drag(const Physics *physics, float speed, float distance) {
    float laminar = physics->viscosity / distance;
    float smooth = 0.0246f * sqrtf(speed * sqrtf(speed * laminar));
    float rough = physics->roughness_length > 0.0f
                      ? speed * squaref(KARMAN / logf(3.0f + distance / physics->roughness_length))
                      : 0.0f;
    return maxf(laminar, maxf(smooth, rough));
}

// Implicit, so that friction never turns the flow. 2 |push| adds up to 1 across the water.
DEVICE_FN Float3 apply_friction(const Water *water, const Wall *wall, Float3 velocity) {
    float nearness = length3(wall->push);
    if (nearness < 1e-3f)
        return velocity;
    Float3 slip =
        add_scaled3(velocity, wall->push, -dot3(velocity, wall->push) / squaref(nearness));
    float distance =
        maxf(2.0f - sqrtf(sqrtf(24.0f * maxf(wall->share, 0.0f))), 0.25f); // inverts the profile
    float loss =
        2.0f * nearness * water->step.dt * wall_drag(&water->physics, length3(slip), distance);
    return add_scaled3(velocity, slip, -loss / (1.0f + loss));
}

DEVICE_FN void apply_walls(const Water *water, size_t i) {
    const Particles *particles = &water->particles;
    const Site *site = &water->site;
    Float3 at = xyz(particles->position[i]);
    const Patch *patch = &site->patches[patch_index(site, at)];
    Wall wall = ground_wall(site, patch, at);
    for (uint32_t k = 0; k < patch->shape_count; k++) {
        Surface surface = solid_surface(site, patch, k, at, WALL_REACH);
        if (surface.distance < WALL_REACH)
            add_wall(&wall, plane_wall(surface));
    }
    Float3 wall_velocity = vec3(0.0f, 0.0f, 0.0f);
    UNROLL for (int k = 0; k < SIDE_COUNT; k++) {
        float distance = side_distance(water, k, at);
        if (!side_is_solid(&water->sides[k]) || distance >= WALL_REACH)
            continue;
        add_wall(&wall, plane_wall(surface_at(distance, side_normal(k))));
        wall_velocity =
            add_scaled3(wall_velocity, side_normal(k), side_inward(k) * water->sides[k].velocity);
    }

    float divergence = -swelling_rate(water, at);
    if (wall.share > 0.0f) {
        Float4 predicted = particles->predicted[i];
        Float3 acceleration =
            add_scaled3(wall.lift, wall.push, 2.0f * water->physics.carried_pressure * predicted.w);
        acceleration.z += wall.share;
        Float3 relative =
            sub3(add_scaled3(xyz(predicted), acceleration, water->step.dt), wall_velocity);
        relative = apply_friction(water, &wall, relative);
        particles->predicted[i] = vec4(add3(relative, wall_velocity), predicted.w);
        divergence += 2.0f * dot3(relative, wall.push);
    }
    particles->wall[i] = vec4(wall.push, wall.share);
    particles->source[i] = divergence;
}

DEFINE_KERNEL(sph_apply_walls, Water, apply_walls)
