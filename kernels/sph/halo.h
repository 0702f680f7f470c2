// The kernels that find and pack what ranks send each other.
#pragma once

#include "device/kernel.h"
#include "sph/subdomain.h"

enum { SPH_HISTOGRAM_SPACING = 2 };

// A link joins a particle to a bin: bin r is for what goes to rank r, and bin rank_count + r for
// what comes from it. The particle of the k-th link in the order of the bins is particle[order[k]].
typedef struct {
    uint32_t *bin, *particle, *order;
} SphLinks;

typedef struct {
    SphWater water;
    SphSubdomain *subdomains; // of every rank
    uint32_t rank, rank_count;
    bool migrates; // links moved particles to their new holders, not sorted ones to their copies
    SphLinks links;
} SphLinkArgs;

// The first puts counts in particles.link_offsets, which is scanned before the second.
DECLARE_KERNEL(sph_count_links, SphLinkArgs)
DECLARE_KERNEL(sph_make_links, SphLinkArgs)

// These run over links, from `first_link` on.
typedef struct {
    SphParticles particles;
    SphLinks links;
    uint32_t first_link;
    void *packed;
} SphPackArgs;

DECLARE_KERNEL(sph_pack_particles, SphPackArgs) // as Particle, at their new positions
DECLARE_KERNEL(sph_pack_predicted_velocity, SphPackArgs)
DECLARE_KERNEL(sph_unpack_predicted_velocity, SphPackArgs)
DECLARE_KERNEL(sph_pack_increment, SphPackArgs)
DECLARE_KERNEL(sph_unpack_increment, SphPackArgs)

// Particles on each square of the map. Those beyond it count in its outermost squares.
typedef struct {
    int size[2];
    uint32_t *counts;
} SphHistogram;

SHARED_FN size_t histogram_squares(const SphHistogram *histogram) {
    return (size_t)histogram->size[0] * (size_t)histogram->size[1];
}

SHARED_FN int histogram_square(const SphHistogram *histogram, int axis, float at) {
    return (int)clampf(at * (1.0f / SPH_HISTOGRAM_SPACING), 0.0f,
                       (float)(histogram->size[axis] - 1));
}

SHARED_FN uint32_t *histogram_count_at(const SphHistogram *histogram, Float3 at) {
    return histogram->counts +
           (size_t)histogram_square(histogram, 1, at.y) * (size_t)histogram->size[0] +
           histogram_square(histogram, 0, at.x);
}

// The particles on a rectangle of squares, with both ends included.
SHARED_FN size_t histogram_within(const SphHistogram *histogram, const int first[2],
                                  const int last[2]) {
    size_t sum = 0;
    for (int j = first[1]; j <= last[1]; j++)
        for (int i = first[0]; i <= last[0]; i++)
            sum += histogram->counts[(size_t)j * (size_t)histogram->size[0] + (size_t)i];
    return sum;
}

typedef struct {
    SphWater water;
    SphHistogram histogram;
} SphHistogramArgs;

DECLARE_KERNEL(sph_count_particles, SphHistogramArgs) // of the rank's own
