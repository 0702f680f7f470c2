// Near partners. A collision moves momentum and energy across the gap between the pair, which
// overstates viscosity and conduction by a share that goes as its square. So in a cell that is
// wider than the mean free path, a molecule takes the nearest of several partners. The choice
// depends on places alone, so it changes neither the rate of collisions nor the equilibrium.
#pragma once

#include "dsmc/kernels.h"

#define DSMC_MOST_PARTNERS 32.0f

// Enough to bring the gap to about a third of a path. The count is lowered by two standard
// deviations, so that chance does not crowd a cell that is fine enough. With more than a quarter of
// the cell to choose from, the same pair would often meet twice running.
DEVICE_FN LaneInts partners_to_try(Lanes population, Lanes crowding) {
    Lanes paths = lanes_positive(population - 2.0f * lanes_sqrt(population)) * crowding;
    return lanes_truncate(
        lanes_min(lanes_at_most(2.0f * paths * paths, DSMC_MOST_PARTNERS), 0.25f * population));
}

// The population from which that is 2 or more.
SHARED_FN int fewest_to_seek(float crowding) {
    return (int)clampf(squaref(1.0f + sqrtf(1.0f + 1.0f / crowding)), 8.0f, 2e9f);
}

DEVICE_FN float gap_squared(const DsmcCollideArgs *args, Float3 at, uint32_t other) {
    Float3 gap = sub3(position_load(&args->gas.molecules, other), at);
    return dot3(args->varying, vec3(gap.x * gap.x, gap.y * gap.y, gap.z * gap.z));
}

// The nearest to `first` of `second`, which is members[place] or the next, and others that are
// spread through the members: those that lie together in the list entered the cell together. A copy
// that radial weights have just made is at no distance, and cannot collide with its original: it
// stays the partner if chance drew it, and is not sought.
DEVICE_FN uint32_t nearest_partner(const DsmcCollideArgs *args, const uint32_t *members,
                                   uint32_t count, uint32_t place, int tries, uint32_t first,
                                   uint32_t second) {
    const uint32_t stride = count / (uint32_t)tries;
    const Float3 at = position_load(&args->gas.molecules, first);
    float least = gap_squared(args, at, second);
    place += members[place] != second;
    for (int k = 1; k < tries; k++) {
        place = place + stride < count ? place + stride : place + stride - count;
        float gap = gap_squared(args, at, members[place]);
        bool is_nearer = (gap < least) & (gap > 0.0f);
        second = is_nearer ? members[place] : second;
        least = is_nearer ? gap : least;
    }
    return second;
}
