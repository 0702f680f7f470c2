// Near partners. A collision moves momentum and energy across the gap between the pair, which
// overstates viscosity and conduction by a share that goes as its square. So in a cell that is
// wider than the mean free path, a molecule takes the nearest of several partners. The choice
// depends on places alone, so it changes neither the rate of collisions nor the equilibrium.
#pragma once

#include "dsmc/columns.h"
#include "dsmc/kernels.h"

#define DSMC_MOST_PARTNERS 32.0f

// Enough to bring the gap to about a third of a path. The count is lowered by two standard
// deviations, so that chance does not crowd a cell that is fine enough. With more than a quarter of
// the cell to choose from, the same pair would often meet twice running.
DEVICE_FN Lanes partners_to_try(Lanes population, Lanes crowding) {
    Lanes paths = lanes_positive(population - 2.0f * lanes_sqrt(population)) * crowding;
    return lanes_whole(
        lanes_min(lanes_at_most(2.0f * paths * paths, DSMC_MOST_PARTNERS), 0.25f * population));
}

// The population from which that is 2 or more.
SHARED_FN int fewest_to_seek(float crowding) {
    return (int)clampf(squaref(1.0f + sqrtf(1.0f + 1.0f / crowding)), 8.0f, 2e9f);
}

// It is 0 along the axes on which the gas cannot vary.
DEVICE_FN Lanes3 places_load(const DsmcCollideArgs *args, LaneBits index) {
    float *const *column = args->gas.molecules.column + DSMC_COLUMN_POSITION;
    Lanes at[3];
    UNROLL for (int a = 0; a < 3; a++) {
        at[a] = args->varies[a] ? column_load(column[a], index) : lanes_of(0.0f);
    }
    return lanes3(at[0], at[1], at[2]);
}

DEVICE_FN Lanes gaps_squared(const DsmcCollideArgs *args, Lanes3 at, LaneBits other) {
    Lanes3 gap = lanes3_sub(places_load(args, other), at);
    return lanes3_dot(gap, gap);
}

// The nearest to `first` of `second`, which is at `place` in the bin's list, and others that are
// spread through the list: those that lie together in it entered the cell together. A copy that
// radial weights have just made is at no distance, and cannot collide with its original: it stays
// the partner if chance drew it, and is not sought.
DEVICE_FN LaneBits nearest_partners(const DsmcCollideArgs *args, LaneBits bin, LaneBits start,
                                    LaneBits population, LaneBits place, LaneBits first,
                                    LaneBits second) {
    const Lanes count = lanes_from_ints((LaneInts)population);
    const Lanes tries = partners_to_try(count, column_load(args->crowding, bin));
    if (!lanes_set(tries > 1.0f))
        return second;
    const LaneBits stride = (LaneBits)lanes_truncate(count / lanes_at_least(tries, 2.0f));
    const Lanes3 at = places_load(args, first);
    Lanes least = gaps_squared(args, at, second);
    for (int k = 1; lanes_set(tries > (float)k); k++) {
        place += stride;
        place -= population * ((LaneBits)(place >= population) & 1u);
        LaneBits other = start + place;
        UNROLL EACH_LANE(lane) { LANE(other, lane) = args->gas.order[LANE(other, lane)]; }
        Lanes gap = gaps_squared(args, at, other);
        LaneMask is_nearer = (tries > (float)k) & (gap < least) & (gap > 0.0f);
        second =
            lanes_bits(lanes_select(is_nearer, lanes_from_bits(other), lanes_from_bits(second)));
        least = lanes_select(is_nearer, gap, least);
    }
    return second;
}
