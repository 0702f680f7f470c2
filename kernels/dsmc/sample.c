// The sums that fields are made from.
#include "dsmc/kernels.h"

enum { LONGEST_FLOAT_SUM = 1024 }; // molecules; a crowded bin goes in pieces

// `mixed` and `rotating` are constants at each call, so that a simple gas pays for neither.
DEVICE_FN void sample_species(const DsmcSampleArgs *args, size_t bin, int species, bool mixed,
                              bool rotating) {
    const BinnedGas *gas = &args->gas;
    const size_t stride = gas->count, moments = rotating ? MOMENT_COUNT : MOMENT_ROTATION;
    int64_t *sums = args->sums + (size_t)species * moments * stride + bin;
    for (uint32_t slot = gas->starts[bin], last = gas->starts[bin + 1]; slot < last;) {
        uint32_t end = last - slot > LONGEST_FLOAT_SUM ? slot + LONGEST_FLOAT_SUM : last;
        int64_t number = 0;
        Float3 velocity = vec3(0.0f, 0.0f, 0.0f);
        float speed_squared = 0.0f, rotation = 0.0f;
        for (; slot < end; slot++) {
            uint32_t i = gas->order[slot];
            if (mixed && tag_species(gas->molecules.column[COLUMN_TAG][i]) != species)
                continue;
            Float3 v = velocity_load(&gas->molecules, i);
            number++;
            velocity = add3(velocity, v);
            speed_squared += dot3(v, v);
            if (rotating)
                rotation += gas->molecules.column[COLUMN_ROTATION][i];
        }
        sums[MOMENT_NUMBER * stride] += number * (int64_t)FIXED_ONE;
        sums[MOMENT_VELOCITY * stride] += to_fixed(velocity.x);
        sums[(MOMENT_VELOCITY + 1) * stride] += to_fixed(velocity.y);
        sums[(MOMENT_VELOCITY + 2) * stride] += to_fixed(velocity.z);
        sums[MOMENT_SPEED_SQUARED * stride] += to_fixed(speed_squared);
        if (rotating)
            sums[MOMENT_ROTATION * stride] += to_fixed(rotation);
    }
}

DEVICE_FN void sample_bin(const DsmcSampleArgs *args, size_t bin) {
    bool rotating = args->gas.molecules.column[COLUMN_ROTATION] != NULL;
    if (args->gas.species_count > 1)
        for (int species = 0; species < args->gas.species_count; species++)
            sample_species(args, bin, species, true, rotating);
    else if (rotating)
        sample_species(args, bin, 0, false, true);
    else
        sample_species(args, bin, 0, false, false);
}
DEFINE_KERNEL(dsmc_sample, DsmcSampleArgs, sample_bin)
