// The kernels of a DSMC step.
#pragma once

#include "device/kernel.h"
#include "dsmc/collision.h"
#include "dsmc/world.h"

// For each molecule: flies for a step, and finds its bin.
typedef struct {
    World world;
    Molecules molecules;
    uint32_t *bins;
    size_t count;
} DsmcMoveArgs;
DECLARE_KERNEL(dsmc_move, DsmcMoveArgs)

// For each new molecule, from slot `first`: enters by a side at a random time in the step.
typedef struct {
    World world;
    Molecules molecules;
    uint32_t *bins;
    size_t first;
    int side;
    Maxwellian gas; // with each species' share of the flux
} DsmcEnterArgs;
DECLARE_KERNEL(dsmc_enter, DsmcEnterArgs)

// For each molecule of the initial gas: takes a place in the bin that `starts` gives it.
typedef struct {
    World world;
    Molecules molecules;
    const uint32_t *starts;
    uint32_t bin_count;
    Maxwellian gas;
    float rotational_temperature;
} DsmcFillArgs;
DECLARE_KERNEL(dsmc_fill, DsmcFillArgs)

// For each molecule in a bin: copies one column into the order of the bins.
typedef struct {
    const float *from;
    float *to;
    const uint32_t *order;
} DsmcGatherArgs;
DECLARE_KERNEL(dsmc_gather, DsmcGatherArgs)

// The molecules, listed by bin.
typedef struct {
    Molecules molecules;
    const uint32_t *order, *starts;
    size_t count; // of bins
    int species_count;
} BinnedGas;

// Sums over the molecules of one species. The last is left out if no species rotates.
enum {
    MOMENT_NUMBER,
    MOMENT_VELOCITY,
    MOMENT_SPEED_SQUARED = MOMENT_VELOCITY + 3,
    MOMENT_ROTATION,
    MOMENT_COUNT
};

enum { COLLISION_COUNTERS = 64 }; // several, so that threads seldom add to the same

// For each bin: adds its molecules to the sums, and while they are in the cache, collides pairs.
typedef struct {
    BinnedGas gas;
    int64_t *sums; // [species][moment][bin]; NULL for no sampling
    bool collides;
    const float *pair_chance; // by bin: molecules a particle stands for * step / open volume
    float *highest_rate;      // by bin: of swept_volume_rate, so far
    const PairModel *pairs;   // [first species][second species]
    Species species[MAX_SPECIES];
    int64_t *collisions;
    uint64_t seed;
    uint32_t step;
} DsmcCollideArgs;
DECLARE_KERNEL(dsmc_collide, DsmcCollideArgs)
