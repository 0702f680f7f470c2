// Sampling apart from the collisions: a molecule at a time, and at probes.
#include "device/atomics.h"
#include "dsmc/moments.h"

DEVICE_FN void sample_molecule(const DsmcSampleArgs *args, size_t i) {
    const DsmcMolecules *molecules = &args->molecules;
    const bool rotating = molecules->column[DSMC_COLUMN_ROTATION] != NULL;
    const size_t stride = args->bin_count;
    uint32_t bin = args->bins[i];
    if (bin == NO_BIN)
        return;
    int species = tag_species(optional_load(molecules->column[DSMC_COLUMN_TAG], i));
    Float3 v = velocity_load(molecules, i);
    int64_t *sums = args->sums + first_moment(species, rotating) * stride + bin;
    atomic_add_i64(sums + DSMC_MOMENT_NUMBER * stride, (int64_t)DSMC_FIXED_ONE);
    UNROLL for (int a = 0; a < 3; a++) atomic_add_i64(
        sums + (size_t)(DSMC_MOMENT_VELOCITY + a) * stride, to_fixed(component(v, a)));
    atomic_add_i64(sums + DSMC_MOMENT_SPEED_SQUARED * stride, to_fixed(dot3(v, v)));
    if (rotating)
        atomic_add_i64(sums + DSMC_MOMENT_ROTATION * stride,
                       to_fixed(molecules->column[DSMC_COLUMN_ROTATION][i]));
}
DEFINE_KERNEL(dsmc_sample, DsmcSampleArgs, sample_molecule)

DEVICE_FN void sample_probe(const DsmcProbeArgs *args, size_t item) {
    size_t member = item / args->probe_count, cell = args->cells[item % args->probe_count];
    sample_bin(&args->gas, member * args->cell_count + cell, args->sums + item, args->count);
}
DEFINE_KERNEL(dsmc_probe, DsmcProbeArgs, sample_probe)
