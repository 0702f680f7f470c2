// The sums that fields are made from.
//
// Density, velocity and temperature are moments of the velocities in a cell (Muramatsu 1994,
// equations 2.20 to 2.22). So each species needs only its number and its sums of v, v^2 and
// rotational energy.
#pragma once

#include "device/lanes_math.h"
#include "dsmc/kernels.h"

enum { DSMC_LONGEST_FLOAT_SUM = 1024 }; // molecules; a crowded bin goes in pieces

// Sums of each component of the velocity, and of its square.
typedef struct {
    Quad linear, squares;
} DsmcVelocitySums;

DEVICE_FN void motion_add(DsmcVelocitySums *motion, Float3 v) {
#if LANE_COUNT == 1
    motion->linear = vec4(add3(xyz(motion->linear), v), 0.0f);
    motion->squares.x += dot3(v, v);
#else
    Quad velocity = {v.x, v.y, v.z, 0.0f};
    motion->linear += velocity;
    motion->squares += velocity * velocity;
#endif
}

// The sums from DSMC_MOMENT_VELOCITY to DSMC_MOMENT_SPEED_SQUARED, in fixed point.
DEVICE_FN void motion_to_fixed(DsmcVelocitySums motion, int64_t fixed[4]) {
#if LANE_COUNT == 1
    UNROLL for (int a = 0; a < 3; a++) fixed[a] = to_fixed(component(xyz(motion.linear), a));
    fixed[3] = to_fixed(motion.squares.x);
#else
    Quad sums = motion.linear;
    sums[3] = motion.squares[0] + motion.squares[1] + motion.squares[2];
    typedef uint32_t QuadBits __attribute__((vector_size(sizeof(Quad))));
    QuadBits halves = ((QuadBits)sums & 0x80000000u) | float_bits(0.5f);
    sums = sums * DSMC_FIXED_ONE + (Quad)halves;
    UNROLL for (int k = 0; k < 4; k++) fixed[k] = (int64_t)sums[k];
#endif
}

DEVICE_FN size_t first_moment(int species, bool rotating) {
    return (size_t)species * (rotating ? DSMC_MOMENT_COUNT : DSMC_MOMENT_ROTATION);
}

// Adds the molecules of one species from `begin` up to `end`. `mixed` and `rotating` are constants
// at each call, so that a simple gas pays for neither.
DEVICE_FN void add_moments(const DsmcBinnedGas *gas, uint32_t begin, uint32_t end, int species,
                           bool mixed, bool rotating, int64_t *sums, size_t stride) {
    uint32_t number = mixed ? 0 : end - begin;
    DsmcVelocitySums motion = {{0, 0, 0, 0}, {0, 0, 0, 0}};
    float rotation = 0.0f;
    for (uint32_t slot = begin; slot < end; slot++) {
        uint32_t i = gas->order[slot];
        if (mixed && tag_species(gas->molecules.column[DSMC_COLUMN_TAG][i]) != species)
            continue;
        number += mixed;
        motion_add(&motion, velocity_load(&gas->molecules, i));
        if (rotating)
            rotation += gas->molecules.column[DSMC_COLUMN_ROTATION][i];
    }
    int64_t fixed[4];
    motion_to_fixed(motion, fixed);
    sums += first_moment(species, rotating) * stride;
    sums[DSMC_MOMENT_NUMBER * stride] += number * (int64_t)DSMC_FIXED_ONE;
    UNROLL for (size_t k = 0; k < 4; k++) sums[(DSMC_MOMENT_VELOCITY + k) * stride] += fixed[k];
    if (rotating)
        sums[DSMC_MOMENT_ROTATION * stride] += to_fixed(rotation);
}

// Adds a bin's molecules to sums that lie `stride` apart.
DEVICE_FN void sample_bin(const DsmcBinnedGas *gas, size_t bin, int64_t *sums, size_t stride) {
    const bool rotating = gas->molecules.column[DSMC_COLUMN_ROTATION] != NULL;
    const uint32_t last = gas->starts[bin + 1];
    for (uint32_t begin = gas->starts[bin], end = 0; begin < last; begin = end) {
        end = last - begin > DSMC_LONGEST_FLOAT_SUM ? begin + DSMC_LONGEST_FLOAT_SUM : last;
        if (gas->species_count > 1)
            for (int species = 0; species < gas->species_count; species++)
                add_moments(gas, begin, end, species, true, rotating, sums, stride);
        else if (rotating)
            add_moments(gas, begin, end, 0, false, true, sums, stride);
        else
            add_moments(gas, begin, end, 0, false, false, sums, stride);
    }
}
