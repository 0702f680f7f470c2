// The sums that fields are made from.
#pragma once

#include "dsmc/batch.h"
#include "dsmc/kernels.h"

enum { LONGEST_FLOAT_SUM = 1024 }; // molecules; a crowded bin goes in pieces

// Sums of the velocity and of its square.
#if DEVICE_IS_GPU || defined(KERNEL_SCALAR)
typedef Float4 Motion;
DEVICE_FN Motion motion_of(Float3 v) { return vec4(v, dot3(v, v)); }
DEVICE_FN Motion motion_add(Motion a, Motion b) { return vec4(add3(xyz(a), xyz(b)), a.w + b.w); }
DEVICE_FN Float4 motion_parts(Motion motion) { return motion; }
#else
typedef float Motion __attribute__((vector_size(16)));
DEVICE_FN Motion motion_of(Float3 v) { return (Motion){v.x, v.y, v.z, dot3(v, v)}; }
DEVICE_FN Motion motion_add(Motion a, Motion b) { return a + b; }
DEVICE_FN Float4 motion_parts(Motion m) { return vec4(vec3(m[0], m[1], m[2]), m[3]); }
#endif

// Adds the molecules of one species from `begin` up to `end`. `mixed` and `rotating` are constants
// at each call, so that a simple gas pays for neither.
DEVICE_FN void add_moments(const BinnedGas *gas, uint32_t begin, uint32_t end, int species,
                           bool mixed, bool rotating, int64_t *sums) {
    const size_t stride = gas->count;
    uint32_t number = mixed ? 0 : end - begin;
    Motion motion = motion_of(vec3(0.0f, 0.0f, 0.0f));
    float rotation = 0.0f;
    for (uint32_t slot = begin; slot < end; slot++) {
        uint32_t i = gas->order[slot];
        if (mixed && tag_species(gas->molecules.column[COLUMN_TAG][i]) != species)
            continue;
        number += mixed;
        motion = motion_add(motion, motion_of(velocity_load(&gas->molecules, i)));
        if (rotating)
            rotation += gas->molecules.column[COLUMN_ROTATION][i];
    }
    Float4 parts = motion_parts(motion);
    sums += (size_t)species * (rotating ? MOMENT_COUNT : MOMENT_ROTATION) * stride;
    sums[MOMENT_NUMBER * stride] += number * (int64_t)FIXED_ONE;
    sums[MOMENT_VELOCITY * stride] += to_fixed(parts.x);
    sums[(MOMENT_VELOCITY + 1) * stride] += to_fixed(parts.y);
    sums[(MOMENT_VELOCITY + 2) * stride] += to_fixed(parts.z);
    sums[MOMENT_SPEED_SQUARED * stride] += to_fixed(parts.w);
    if (rotating)
        sums[MOMENT_ROTATION * stride] += to_fixed(rotation);
}

DEVICE_FN void sample_batch(const BinnedGas *gas, size_t first, int64_t *sums) {
    const int count = batch_size(first, gas->count);
    const uint32_t *starts = gas->starts + first;
    const bool rotating = gas->molecules.column[COLUMN_ROTATION] != NULL;
    EACH(k, count) {
        int64_t *own = sums + first + k;
        for (uint32_t begin = starts[k], end = 0; begin < starts[k + 1]; begin = end) {
            end = starts[k + 1] - begin > LONGEST_FLOAT_SUM ? begin + LONGEST_FLOAT_SUM
                                                            : starts[k + 1];
            if (gas->species_count > 1)
                for (int species = 0; species < gas->species_count; species++)
                    add_moments(gas, begin, end, species, true, rotating, own);
            else if (rotating)
                add_moments(gas, begin, end, 0, false, true, own);
            else
                add_moments(gas, begin, end, 0, false, false, own);
        }
    }
}
