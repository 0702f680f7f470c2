// The kernels of a DSMC step.
//
// Direct simulation Monte Carlo parts the motion of molecules from their collisions, which holds
// while a step is short beside the mean collision time (Bird 1994; Muramatsu 1994, section 2.3).
// docs/dsmc.md has the full references.
#pragma once

#include "device/kernel.h"
#include "dsmc/world.h"

// For each molecule: flies for a step, and finds its bin.
typedef struct {
    DsmcWorld world;
    DsmcMolecules molecules;
    uint32_t *bins;
    size_t count;
} DsmcMoveArgs;
DECLARE_KERNEL(dsmc_move, DsmcMoveArgs)

// For each new molecule, from slot `first`: enters by a side at a random time in the step.
typedef struct {
    DsmcWorld world;
    DsmcMolecules molecules;
    uint32_t *bins;
    size_t first;
    int side;
    const uint32_t *starts; // of each member's new molecules; unused for one member
    DsmcMaxwellian gas;     // with each species' share of the flux
} DsmcEnterArgs;
DECLARE_KERNEL(dsmc_enter, DsmcEnterArgs)

// For each molecule of the initial gas: takes a place in the bin that `starts` gives it.
typedef struct {
    DsmcWorld world;
    DsmcMolecules molecules;
    const uint32_t *starts;
    uint32_t bin_count;
    DsmcMaxwellian gas;
    float rotational_temperature;
} DsmcFillArgs;
DECLARE_KERNEL(dsmc_fill, DsmcFillArgs)

// For each molecule in a bin: copies one column into the order of the bins.
typedef struct {
    const float *from;
    float *to;
    const uint32_t *order;
    size_t count, reach;
} DsmcGatherArgs;
DECLARE_KERNEL(dsmc_gather, DsmcGatherArgs)

// The molecules, listed by bin.
typedef struct {
    DsmcMolecules molecules;
    const uint32_t *order, *starts;
    size_t count;          // of bins
    size_t present, reach; // molecules in them, and how far most are from their place in `order`
    int species_count;
} DsmcBinnedGas;

// Sums over the molecules of one species. The last is left out if no species rotates.
enum {
    DSMC_MOMENT_NUMBER,
    DSMC_MOMENT_VELOCITY,
    DSMC_MOMENT_SPEED_SQUARED = DSMC_MOMENT_VELOCITY + 3,
    DSMC_MOMENT_ROTATION,
    DSMC_MOMENT_COUNT
};

// For each molecule, before the sort: adds it to the sums of its bin. A GPU samples so.
typedef struct {
    DsmcMolecules molecules;
    const uint32_t *bins;
    size_t bin_count;
    int64_t *sums; // [species][moment][bin]
} DsmcSampleArgs;
DECLARE_KERNEL(dsmc_sample, DsmcSampleArgs)

// For each member and probe: adds the molecules of the probe's cell to the sums.
typedef struct {
    DsmcBinnedGas gas;
    const uint32_t *cells;
    size_t probe_count, cell_count, count;
    int64_t *sums; // [species][moment][member][probe]
} DsmcProbeArgs;
DECLARE_KERNEL(dsmc_probe, DsmcProbeArgs)

// What a collision of two species needs. collision.h says how they are used.
typedef enum {
    DSMC_PAIR_COEFFICIENT,
    DSMC_PAIR_EXPONENT,
    DSMC_PAIR_INVERSE_ALPHA,
    DSMC_PAIR_FIRST_SHARE, // of the relative velocity: m2 / (m1 + m2)
    DSMC_PAIR_REDUCED_MASS,
    DSMC_PAIR_ENERGY_EXPONENT, // 1 / (5/2 - omega)
    DSMC_PAIR_FIRST_RELAXATION,
    DSMC_PAIR_SECOND_RELAXATION,
    DSMC_PAIR_CONSTANTS
} DsmcPairConstant;

enum { DSMC_COLLISION_COUNTERS = 64 }; // several, so that threads seldom add to the same

// For each bin: collides pairs. A CPU can sample the bin first, which brings it into the cache.
typedef struct {
    DsmcBinnedGas gas;
    int64_t *sums; // as in DsmcSampleArgs; NULL for no sampling
    bool collides;
    const float *pair_chance; // by bin: molecules a particle stands for * step / open volume
    float *highest_rate;      // by bin: of swept_volume_rate, so far
    const float *pairs;       // [first species][second species][DsmcPairConstant]
    DsmcGeometry solids;
    const float *clearance; // as in DsmcWorld
    uint32_t cell_count;
    int64_t *collisions;
    uint64_t seed;
    uint32_t step;
    uint32_t first_bin; // of this rank, among those of all ranks
} DsmcCollideArgs;
DECLARE_KERNEL(dsmc_collide, DsmcCollideArgs)
