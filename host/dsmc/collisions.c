// What the collision kernel needs to know about the species and the cells.
#include <string.h>

#include "dsmc/state.h"

#define UNIT_CROSS_SECTION 1e-19 // m2

// Returns a rate that few pairs will exceed: that at three times the most probable relative speed,
// plus that of the fastest stream. A bin raises its own bound when it meets a faster pair.
static float make_pairs(const Dsmc *dsmc, PairModel *models) {
    const Scales *scales = &dsmc->scales;
    Extremes extremes = dsmc_extremes(dsmc);
    double highest = 0;
    for (int first = 0; first < dsmc->gas.count; first++) {
        for (int second = 0; second < dsmc->gas.count; second++) {
            GasPair pair = gas_pair(&dsmc->gas, first, second);
            double coefficient =
                pair.coefficient * pow(scales->speed, 1 - 2 * pair.omega) / UNIT_CROSS_SECTION;
            *models++ = (PairModel){(float)coefficient,
                                    (float)(1 - pair.omega),
                                    (float)(1 / pair.alpha),
                                    (float)(1 / (2.5 - pair.omega)),
                                    (float)(pair.reduced_mass / scales->mass),
                                    (float)(pair.reduced_mass / dsmc->gas.species[first].mass)};
            double speed = hypot(3 * sqrt(2 * BOLTZMANN * extremes.temperature / pair.reduced_mass),
                                 extremes.speed);
            highest = fmax(highest, coefficient * pow(speed / scales->speed, 2 - 2 * pair.omega));
        }
    }
    return (float)highest;
}

static Status upload_bins(Dsmc *dsmc, Device *device, Arena *scratch, float highest_rate) {
    size_t members = (size_t)dsmc->world.grid.members;
    double swept = dsmc->scales.weight * dsmc->time_step * dsmc->scales.speed * UNIT_CROSS_SECTION;
    float *values = NULL;
    TRY_ALLOCATE(scratch, values, dsmc->bin_count);
    for (size_t bin = 0; bin < dsmc->bin_count; bin++) {
        double volume = dsmc_open_volume(dsmc, bin / members);
        values[bin] = volume > 0 ? (float)fmin(swept / volume, 1e10) : 0;
    }
    dsmc->collide.pair_chance = device_clone(device, values, dsmc->bin_count, sizeof *values);
    for (size_t bin = 0; bin < dsmc->bin_count; bin++)
        values[bin] = highest_rate;
    dsmc->collide.highest_rate = device_clone(device, values, dsmc->bin_count, sizeof *values);
    return OK;
}

Status dsmc_start_collisions(Dsmc *dsmc, Run *run) {
    DsmcCollideArgs *args = &dsmc->collide;
    PairModel models[MAX_SPECIES * MAX_SPECIES];
    float highest_rate = make_pairs(dsmc, models);
    args->pairs = device_clone(run->device, models,
                               (size_t)dsmc->gas.count * (size_t)dsmc->gas.count, sizeof *models);
    args->collisions = device_allocate(run->device, COLLISION_COUNTERS, sizeof *args->collisions);
    args->seed = dsmc->world.seed;
    memcpy(args->species, dsmc->world.species, sizeof args->species);
    Arena scratch = {0};
    Status status = upload_bins(dsmc, run->device, &scratch, highest_rate);
    arena_release(&scratch);
    return status;
}

void dsmc_visit_bins(Dsmc *dsmc, Device *device, bool sampling, bool colliding) {
    dsmc->collide.sums = sampling ? dsmc->fields.open : NULL;
    dsmc->collide.collides = colliding;
    dsmc->collide.gas = dsmc_binned_gas(dsmc);
    dsmc->collide.step = dsmc->clock.step;
    dsmc_collide(device, dsmc->bin_count, &dsmc->collide);
}

int64_t dsmc_count_collisions(const Dsmc *dsmc, Device *device) {
    int64_t counters[COLLISION_COUNTERS], total = 0;
    device_download(device, counters, dsmc->collide.collisions, sizeof counters);
    for (int k = 0; k < COLLISION_COUNTERS; k++)
        total += counters[k];
    return total;
}
