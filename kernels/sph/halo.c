// Every rank sorts alike, so one's links to another match that one's from it, in order, and no
// indices need be sent.
#include "sph/halo.h"
#include "device/atomics.h"
#include "sph/sides.h"

// Returns how many links a particle has. They are stored if `stores`.
DEVICE_FN uint32_t find_links(const SphLinkArgs *args, size_t i, bool stores) {
    const SphWater *water = &args->water;
    const SphParticles *particles = &water->particles;
    const SphSubdomain *own = &args->subdomains[args->rank];
    if (args->migrates && i < particles->count && is_leaving(water, particles->position[i]))
        return 0;
    Float3 at = xyz(args->migrates ? particles->next_position[i] : particles->position[i]);
    bool sends = args->migrates || subdomain_holds(own, at);
    if (sends ? is_interior(water, own, at) : !halo_holds(water, own, at))
        return 0;
    uint32_t count = 0;
    for (uint32_t rank = 0; rank < args->rank_count; rank++) {
        const SphSubdomain *other = &args->subdomains[rank];
        if (rank == args->rank ||
            !(sends ? halo_holds(water, other, at) : subdomain_holds(other, at)))
            continue;
        if (stores) {
            args->links.bin[particles->link_offsets[i] + count] =
                sends ? rank : args->rank_count + rank;
            args->links.particle[particles->link_offsets[i] + count] = (uint32_t)i;
        }
        count++;
    }
    return count;
}

DEVICE_FN void count_links(const SphLinkArgs *args, size_t i) {
    args->water.particles.link_offsets[i] = find_links(args, i, false);
}

DEVICE_FN void make_links(const SphLinkArgs *args, size_t i) {
    const uint32_t *offsets = args->water.particles.link_offsets;
    if (offsets[i + 1] > offsets[i])
        find_links(args, i, true);
}

DEVICE_FN uint32_t linked(const SphPackArgs *args, size_t k) {
    return args->links.particle[args->links.order[args->first_link + k]];
}

DEVICE_FN void pack_particle(const SphPackArgs *args, size_t k) {
    const SphParticles *particles = &args->particles;
    uint32_t i = linked(args, k);
    ((SphParticle *)args->packed)[k] =
        particle_of(particles->next_position[i], particles->velocity[i], particles->properties[i]);
}

DEVICE_FN void pack_predicted_velocity(const SphPackArgs *args, size_t k) {
    ((Float4 *)args->packed)[k] = args->particles.predicted_velocity[linked(args, k)];
}

DEVICE_FN void unpack_predicted_velocity(const SphPackArgs *args, size_t k) {
    args->particles.predicted_velocity[linked(args, k)] = ((const Float4 *)args->packed)[k];
}

DEVICE_FN void pack_increment(const SphPackArgs *args, size_t k) {
    ((float *)args->packed)[k] = args->particles.increment[linked(args, k)];
}

DEVICE_FN void unpack_increment(const SphPackArgs *args, size_t k) {
    args->particles.increment[linked(args, k)] = ((const float *)args->packed)[k];
}

DEVICE_FN void count_particle(const SphHistogramArgs *args, size_t i) {
    Float4 at = args->water.particles.position[i];
    if (!is_ghost(&args->water, at))
        atomic_add_u32(histogram_count_at(&args->histogram, xyz(at)), 1);
}

DEFINE_KERNEL(sph_count_links, SphLinkArgs, count_links)
DEFINE_KERNEL(sph_make_links, SphLinkArgs, make_links)
DEFINE_KERNEL(sph_pack_particles, SphPackArgs, pack_particle)
DEFINE_KERNEL(sph_pack_predicted_velocity, SphPackArgs, pack_predicted_velocity)
DEFINE_KERNEL(sph_unpack_predicted_velocity, SphPackArgs, unpack_predicted_velocity)
DEFINE_KERNEL(sph_pack_increment, SphPackArgs, pack_increment)
DEFINE_KERNEL(sph_unpack_increment, SphPackArgs, unpack_increment)
DEFINE_KERNEL(sph_count_particles, SphHistogramArgs, count_particle)
