// Moves particles by the symplectic Euler step x += u dt, with the corrected velocity. A particle
// that ends in a solid is projected onto its surface and loses its velocity into it. One that a
// wave side has swollen is split in two, which keeps its volume and momentum.
#include "sph/kernels.h"
#include "sph/sides.h"
#include "sph/walls.h"

#define CLEARANCE 0.05f     // the least distance from a particle to a solid
#define SPLIT_OFFSET 0.315f // of each half from the parent
#define PUSHES_OUT 3

typedef struct {
    Float3 at, velocity;
} Motion;

// Returns whether the particle was inside.
DEVICE_FN bool push_out(Motion *motion, Surface surface, float surface_speed) {
    if (surface.distance >= CLEARANCE)
        return false;
    motion->at = add_scaled3(motion->at, surface.normal, CLEARANCE - surface.distance);
    motion->velocity =
        add_scaled3(motion->velocity, surface.normal,
                    maxf(surface_speed - dot3(motion->velocity, surface.normal), 0.0f));
    return surface.distance < 0.5f * CLEARANCE;
}

DEVICE_FN bool push_from_sides(const SphWater *water, Motion *motion) {
    bool pushed = false;
    UNROLL for (int k = 0; k < SPH_SIDE_COUNT; k++) {
        float speed = side_inward(k) * water->sides[k].velocity;
        if (side_is_solid(&water->sides[k]))
            pushed |=
                push_out(motion,
                         surface_at(side_distance(water, k, motion->at) - speed * water->step.dt,
                                    side_normal(k)),
                         speed);
    }
    return pushed;
}

DEVICE_FN bool push_from_solids(const SphSite *site, Motion *motion) {
    const SphPatch *patch = &site->patches[patch_under(site, motion->at)];
    bool pushed = motion->at.z < patch->highest + CLEARANCE &&
                  push_out(motion, ground_stop(site, patch, motion->at), 0.0f);
    return push_out(motion, nearest_solid(site, patch, motion->at, CLEARANCE), 0.0f) || pushed;
}

DEVICE_FN float wrap(const SphSide *side, float at, float size) {
    return side->kind != SPH_SIDE_PERIODIC ? at
           : at < 0.0f                     ? at + size
           : at >= size                    ? at - size
                                           : at;
}

// Where pushing does not free the particle, as in a sharp corner, it stays where it was.
DEVICE_FN Motion displace(const SphWater *water, Motion from, Float3 shift, bool near_wall) {
    Motion to = {add3(from.at, shift), from.velocity};
    to.at.x = wrap(&water->sides[0], to.at.x, water->site.size.x);
    to.at.y = wrap(&water->sides[2], to.at.y, water->site.size.y);
    if (!near_wall)
        return to;
    for (int attempt = 0; attempt < PUSHES_OUT; attempt++) {
        bool pushed = push_from_solids(&water->site, &to);
        if (!push_from_sides(water, &to) && !pushed)
            return to;
    }
    from.velocity = vec3(0.0f, 0.0f, 0.0f);
    push_from_sides(water, &from);
    return from;
}

DEVICE_FN void move(const SphWater *water, size_t i) {
    const SphParticles *particles = &water->particles;
    Float4 at = particles->position[i], velocity = particles->velocity[i];
    Motion motion = {xyz(at), xyz(velocity)};
    float dt = water->step.dt;
    // An unstable particle stays put, so that the tally can say where it is.
    if (dot3(motion.velocity, motion.velocity) <= squaref(water->step.speed_limit)) {
        // Small particles shrink at a fixed rate, so that they are spent in a finite time.
        at.w = maxf(at.w + dt * maxf(at.w, 0.25f) * volume_source(water, motion.at), SPENT_VOLUME);
        motion = displace(water, motion, scale3(motion.velocity, dt),
                          particles->wall_integrals[i].w > 0.0f);
    }
    particles->next_position[i] = vec4(motion.at, at.w);
    particles->velocity[i] = vec4(motion.velocity, velocity.w);
}

DEVICE_FN void mark_split(const SphWater *water, size_t i) {
    water->particles.twin_offsets[i] = is_splitting(water, water->particles.position[i]);
}

DEVICE_FN void split(const SphWater *water, size_t i) {
    const SphParticles *particles = &water->particles;
    int side = splitting_side(water, particles->position[i]);
    if (side < 0)
        return;
    Float4 parent = particles->next_position[i];
    Motion motion = {xyz(parent), xyz(particles->velocity[i])};
    size_t twin = particles->count + particles->twin_offsets[i];
    particles->properties[i].effective_volume *= 0.5f;
    particles->properties[twin] = particles->properties[i];
    particles->velocity[twin] = particles->velocity[i];
    for (int half = 0; half < 2; half++) {
        Float3 shift = scale3(side_normal(side), half ? SPLIT_OFFSET : -SPLIT_OFFSET);
        particles->next_position[half ? twin : i] =
            vec4(displace(water, motion, shift, true).at, 0.5f * parent.w);
    }
}

DEFINE_KERNEL(sph_move, SphWater, move)
DEFINE_KERNEL(sph_mark_splits, SphWater, mark_split)
DEFINE_KERNEL(sph_split, SphWater, split)
