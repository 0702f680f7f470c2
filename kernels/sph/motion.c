// Moves particles by the symplectic Euler step x += u dt, with the corrected velocity. A particle
// that ends in a solid is projected onto its surface and loses its velocity into it. One that an
// open side has swollen is split in two, which keeps its volume and momentum.
#include "sph/inflow.h"
#include "sph/kernels.h"
#include "sph/walls.h"

#define CLEARANCE 0.05f   // the least distance from a particle to a solid
#define SPLIT_OFFSET 0.4f // of each half from the parent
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
        const SphSide *side = &water->sides[k];
        float speed = side_inward(k) * side->velocity;
        float distance = side_distance(water, k, motion->at) - speed * water->step.dt;
        if (!side_is_solid(side) || distance >= CLEARANCE)
            continue;
        if (side->kind != SPH_SIDE_OPEN ||
            (distance < 0.0f && (speed = passing_speed(water, k, motion->at)) >= 0.0f))
            pushed |= push_out(motion, surface_at(distance, side_normal(k)), speed);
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
    bool near_wall = particles->wall_integrals[i].w > 0.0f;
    // An unstable particle stays put, so that the tally can say where it is.
    bool is_stable = dot3(motion.velocity, motion.velocity) <= squaref(water->step.speed_limit);
    if (is_stable && !feels_open_side(water, motion.at)) {
        motion = displace(water, motion, scale3(motion.velocity, dt), near_wall);
    } else if (is_stable && !is_leaving(water, at)) {
        float room = fabsf(particles->properties[i].effective_volume) / at.w;
        SphSwelling swelling = pass_open_sides(water, at, motion.velocity, room);
        Float3 shift = scale3(add3(motion.velocity, swelling.drift), dt);
        motion.velocity = swelling.velocity;
        motion = displace(water, motion, shift, near_wall);
        float volume =
            volume_after_crossing(water, vec4(motion.at, swelling.volume), motion.velocity);
        particles->properties[i].effective_volume *= volume / at.w;
        at.w = volume;
    } else if (at.w <= SPENT_VOLUME && !is_ghost(water, at)) {
        note_leaving(water, at, motion.velocity, 0.0f);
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
    float offset = minf(SPLIT_OFFSET, 0.5f * fabsf(side_distance(water, side, motion.at)));
    size_t twin = particles->count + particles->twin_offsets[i];
    particles->properties[i].effective_volume *= 0.5f;
    particles->properties[twin] = particles->properties[i];
    particles->velocity[twin] = particles->velocity[i];
    for (int half = 0; half < 2; half++) {
        Float3 shift = scale3(side_normal(side), half ? offset : -offset);
        particles->next_position[half ? twin : i] =
            vec4(displace(water, motion, shift, true).at, 0.5f * parent.w);
    }
}

DEFINE_KERNEL(sph_move, SphWater, move)
DEFINE_KERNEL(sph_mark_splits, SphWater, mark_split)
DEFINE_KERNEL(sph_split, SphWater, split)
