// Which particles a rank moves, and which it holds copies of. Place alone decides both, as in
// the slice grid of Makino et al., section 2.3.
#pragma once

#include "sph/water.h"

#define SPH_HALO_WIDTH 3.01f // beyond the widest reach, which is a pressure sensor's

SHARED_FN SphSubdomain whole_subdomain(void) {
    SphSubdomain whole = {{-INFINITY, -INFINITY}, {INFINITY, INFINITY}};
    return whole;
}

SHARED_FN bool subdomain_holds(const SphSubdomain *subdomain, Float3 at) {
    return at.x >= subdomain->low[0] && at.x < subdomain->high[0] && at.y >= subdomain->low[1] &&
           at.y < subdomain->high[1];
}

// A copy of another rank's particle. What the kernels work out for it is replaced before any use.
SHARED_FN bool is_ghost(const SphWater *water, Float4 at) {
    return !subdomain_holds(&water->subdomain, xyz(at));
}

// Whether anything from `low` to `high` along an axis is in a subdomain or its halo.
SHARED_FN bool halo_spans(const SphWater *water, const SphSubdomain *subdomain, int axis, float low,
                          float high) {
    if (high >= subdomain->low[axis] - SPH_HALO_WIDTH &&
        low < subdomain->high[axis] + SPH_HALO_WIDTH)
        return true;
    float period = component(water->site.size, axis);
    return water->sides[2 * axis].kind == SPH_SIDE_PERIODIC &&
           (low + period < minf(subdomain->high[axis], period) + SPH_HALO_WIDTH ||
            high - period >= maxf(subdomain->low[axis], 0.0f) - SPH_HALO_WIDTH);
}

SHARED_FN bool halo_holds(const SphWater *water, const SphSubdomain *subdomain, Float3 at) {
    return halo_spans(water, subdomain, 0, at.x, at.x) &&
           halo_spans(water, subdomain, 1, at.y, at.y);
}

// Whether a place is so deep in a subdomain that it is in no other's halo.
SHARED_FN bool is_interior(const SphWater *water, const SphSubdomain *subdomain, Float3 at) {
    bool inside = true;
    UNROLL for (int axis = 0; axis < 2; axis++) {
        float low = subdomain->low[axis], high = subdomain->high[axis], x = component(at, axis);
        if (water->sides[2 * axis].kind == SPH_SIDE_PERIODIC) {
            low = maxf(low, 0.0f);
            high = minf(high, component(water->site.size, axis));
        }
        inside &= x > low + SPH_HALO_WIDTH + 0.5f && x < high - SPH_HALO_WIDTH - 0.5f;
    }
    return inside;
}
