// Radial weights. A particle stands for molecules in proportion to the radius of its row of cells,
// so the rows near the axis hold as many particles as the rest. One that moves out may be dropped,
// and one that moves in is copied.
//
// Drawing those lots afresh at each crossing would make the mass of a closed vessel wander without
// bound. Here a particle is born with a ceiling, its weight over a uniform number, and is dropped
// when its weight passes that. A copy gets a ceiling below the weight that its original came from,
// so it is dropped on its way back, and the particles that outlive every row never change in
// number.
#include "dsmc/kernels.h"

DEVICE_FN DsmcRandomStream weight_stream(const DsmcWeighArgs *args, const DsmcMolecule *molecule,
                                         uint32_t draw) {
    DsmcRandomStream random = {args->seed, member_item(molecule->member, molecule->key), args->step,
                               DSMC_DRAW_WEIGHT + draw};
    return random;
}

DEVICE_FN void weigh_molecule(const DsmcWeighArgs *args, size_t i) {
    float *const *column = args->molecules.column;
    const uint32_t bin = args->bins[i];
    args->copies[i] = 0;
    if (bin == NO_BIN)
        return;
    const float weight = args->weights[bin], before = column[DSMC_COLUMN_WEIGHT][i];
    if (weight > column[DSMC_COLUMN_CEILING][i]) {
        args->bins[i] = NO_BIN;
        column[DSMC_COLUMN_POSITION][i] = DSMC_DEPARTED;
        return;
    }
    if (weight < before) {
        DsmcMolecule molecule = molecule_load(&args->molecules, i);
        DsmcRandomStream random = weight_stream(args, &molecule, 0);
        args->copies[i] = (uint32_t)((before - weight) / weight + stream_next(&random).x);
        if (args->copies[i] > 0)
            return; // copying needs the old weight
    }
    column[DSMC_COLUMN_WEIGHT][i] = weight;
}
DEFINE_KERNEL(dsmc_weigh, DsmcWeighArgs, weigh_molecule)

DEVICE_FN void copy_molecule(const DsmcWeighArgs *args, size_t i) {
    const size_t first = args->count + args->copies[i], end = args->count + args->copies[i + 1];
    if (first == end)
        return;
    DsmcMolecule copy = molecule_load(&args->molecules, i);
    DsmcRandomStream random = weight_stream(args, &copy, 1);
    const float before = copy.weight;
    args->molecules.column[DSMC_COLUMN_WEIGHT][i] = copy.weight = args->weights[args->bins[i]];
    for (size_t slot = first; slot < end; slot++) {
        float share = stream_next(&random).x;
        copy.ceiling = maxf(1.0f / (share / before + (1.0f - share) / copy.weight), copy.weight);
        copy.key = args->molecules.column[DSMC_COLUMN_KEY] ? new_key(&random) : 0;
        molecule_store(&args->molecules, slot, &copy);
        args->bins[slot] = args->bins[i];
    }
}
DEFINE_KERNEL(dsmc_copy, DsmcWeighArgs, copy_molecule)
