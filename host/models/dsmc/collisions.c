// What the collision kernel needs to know about the species and the cells.
#include "models/dsmc/state.h"

#define UNIT_CROSS_SECTION 1e-19 // m2

// Returns a rate that few pairs will exceed: that at three times the most probable relative speed,
// plus that of the fastest stream. A bin raises its own bound when it meets a faster pair.
static float make_pairs(const Dsmc *dsmc, float *constants) {
    const DsmcScales *scales = &dsmc->scales;
    DsmcExtremes extremes = dsmc_extremes(dsmc);
    double highest = 0;
    for (int first = 0; first < dsmc->gas.count; first++) {
        for (int second = 0; second < dsmc->gas.count; second++) {
            DsmcGasPair pair = dsmc_gas_pair(&dsmc->gas, first, second);
            double coefficient =
                pair.coefficient * pow(scales->speed, 1 - 2 * pair.omega) / UNIT_CROSS_SECTION;
            constants[DSMC_PAIR_COEFFICIENT] = (float)coefficient;
            constants[DSMC_PAIR_EXPONENT] = (float)(1 - pair.omega);
            constants[DSMC_PAIR_INVERSE_ALPHA] = (float)(1 / pair.alpha);
            constants[DSMC_PAIR_FIRST_SHARE] =
                (float)(pair.reduced_mass / dsmc->gas.species[first].mass);
            constants[DSMC_PAIR_REDUCED_MASS] = (float)(pair.reduced_mass / scales->mass);
            constants[DSMC_PAIR_ENERGY_EXPONENT] = (float)(1 / (2.5 - pair.omega));
            constants[DSMC_PAIR_FIRST_RELAXATION] = dsmc->world.species[first].relaxation;
            constants[DSMC_PAIR_SECOND_RELAXATION] = dsmc->world.species[second].relaxation;
            constants += DSMC_PAIR_CONSTANTS;
            double speed =
                hypot(3 * sqrt(2 * DSMC_BOLTZMANN * extremes.temperature / pair.reduced_mass),
                      extremes.speed);
            highest = fmax(highest, coefficient * pow(speed / scales->speed, 2 - 2 * pair.omega));
        }
    }
    return (float)highest;
}

static Status upload_bins(Dsmc *dsmc, Device *device, Arena *scratch, float highest_rate) {
    const size_t padded = dsmc->bin_count + DSMC_WIDEST_LANES;
    double swept = dsmc->scales.weight * dsmc->time_step * dsmc->scales.speed * UNIT_CROSS_SECTION;
    float *values = NULL;
    TRY_ALLOCATE(scratch, values, padded);
    for (size_t bin = 0; bin < dsmc->bin_count; bin++) {
        double volume = dsmc_open_volume(dsmc, bin % dsmc->cell_count);
        values[bin] = volume > 0 ? (float)fmin(swept / volume, 1e10) : 0;
    }
    dsmc->collide.pair_chance = device_clone(device, values, padded, sizeof *values);
    for (size_t bin = 0; bin < dsmc->bin_count; bin++)
        values[bin] = highest_rate;
    dsmc->collide.highest_rate = device_clone(device, values, padded, sizeof *values);
    return OK;
}

Status dsmc_start_collisions(Dsmc *dsmc, Run *run) {
    DsmcCollideArgs *args = &dsmc->collide;
    float constants[DSMC_MAX_SPECIES * DSMC_MAX_SPECIES * DSMC_PAIR_CONSTANTS];
    float highest_rate = make_pairs(dsmc, constants);
    size_t species = (size_t)dsmc->gas.count;
    args->pairs = device_clone(run->device, constants, species * species * DSMC_PAIR_CONSTANTS,
                               sizeof *constants);
    args->collisions =
        device_allocate(run->device, DSMC_COLLISION_COUNTERS, sizeof *args->collisions);
    args->solids = dsmc->world.solids;
    args->clearance = dsmc->world.clearance;
    args->cell_count = (uint32_t)dsmc->cell_count;
    args->seed = dsmc->world.seed;
    args->first_bin = (uint32_t)(dsmc->members.first * dsmc->cell_count);
    Arena scratch = {0};
    Status status = upload_bins(dsmc, run->device, &scratch, highest_rate);
    arena_release(&scratch);
    return status;
}

// A GPU reads memory quickest in its order, and adds atomically at little cost. A CPU is the
// reverse.
static bool samples_unsorted(const Device *device) { return device_traits(device).cheap_atomics; }

void dsmc_sample_unsorted(Dsmc *dsmc, Device *device) {
    if (samples_unsorted(device))
        dsmc_sample(device, dsmc->slots,
                    &(DsmcSampleArgs){dsmc->molecules, dsmc->bins, dsmc->bin_count,
                                      dsmc->fields.averages.open});
}

void dsmc_visit_bins(Dsmc *dsmc, Device *device, bool sampling, bool colliding) {
    DsmcCollideArgs *args = &dsmc->collide;
    args->sums = sampling && !samples_unsorted(device) ? dsmc->fields.averages.open : NULL;
    args->collides = colliding;
    args->gas = dsmc_binned_gas(dsmc);
    args->step = dsmc->step;
    if (args->sums || colliding)
        dsmc_collide(device, dsmc->bin_count, args);
}

Status dsmc_count_collisions(Dsmc *dsmc, Run *run) {
    int64_t counters[DSMC_COLLISION_COUNTERS], total = 0;
    device_download(run->device, counters, dsmc->collide.collisions, sizeof counters);
    device_zero(run->device, dsmc->collide.collisions, sizeof counters);
    for (int k = 0; k < DSMC_COLLISION_COUNTERS; k++)
        total += counters[k];
    TRY(ranks_sum(run->ranks, &total, 1));
    dsmc->collisions += total;
    return OK;
}
