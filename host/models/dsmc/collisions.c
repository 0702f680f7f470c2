// The no-time-counter method (Bird 1994) needs the cross-section of each pair of species, and for
// each bin the chance that a pair meets in a step and a bound on cross-section times relative
// speed.
#include "models/dsmc/collisions.h"

#include "dsmc/partners.h"
#include "models/dsmc/resolution.h"

#define UNIT_CROSS_SECTION 1e-19 // m2

// Returns a rate that few pairs will exceed: that at three times the most probable relative speed,
// plus that of the fastest stream. A bin raises its own bound when it meets a faster pair.
static float make_pairs(const DsmcConditions *conditions, const DsmcWorld *world,
                        float *constants) {
    const DsmcScales *scales = &conditions->scales;
    DsmcExtremes extremes = dsmc_extremes(conditions);
    double highest = 0;
    for (int first = 0; first < conditions->gas->count; first++) {
        for (int second = 0; second < conditions->gas->count; second++) {
            DsmcGasPair pair = dsmc_gas_pair(conditions->gas, first, second);
            double coefficient =
                pair.coefficient * pow(scales->speed, 1 - 2 * pair.omega) / UNIT_CROSS_SECTION;
            constants[DSMC_PAIR_COEFFICIENT] = (float)coefficient;
            constants[DSMC_PAIR_EXPONENT] = (float)(1 - pair.omega);
            constants[DSMC_PAIR_INVERSE_ALPHA] = (float)(1 / pair.alpha);
            constants[DSMC_PAIR_FIRST_SHARE] =
                (float)(pair.reduced_mass / conditions->gas->species[first].mass);
            constants[DSMC_PAIR_REDUCED_MASS] = (float)(pair.reduced_mass / scales->mass);
            constants[DSMC_PAIR_ENERGY_EXPONENT] = (float)(1 / (2.5 - pair.omega));
            constants[DSMC_PAIR_FIRST_RELAXATION] = world->species[first].relaxation;
            constants[DSMC_PAIR_SECOND_RELAXATION] = world->species[second].relaxation;
            constants += DSMC_PAIR_CONSTANTS;
            double speed =
                hypot(3 * sqrt(2 * DSMC_BOLTZMANN * extremes.temperature / pair.reduced_mass),
                      extremes.speed);
            highest = fmax(highest, coefficient * pow(speed / scales->speed, 2 - 2 * pair.omega));
        }
    }
    return (float)highest;
}

static Status upload_bins(DsmcCollideArgs *args, const DsmcConditions *conditions, double time_step,
                          Device *device, Arena *scratch, float highest_rate) {
    const DsmcGrid *grid = conditions->grid;
    const size_t padded = grid->bin_count + DSMC_WIDEST_LANES;
    double swept =
        conditions->scales.weight * time_step * conditions->scales.speed * UNIT_CROSS_SECTION;
    float *chances = NULL;
    TRY_ALLOCATE(scratch, chances, padded);
    for (size_t bin = 0; bin < grid->bin_count; bin++) {
        size_t cell = bin % grid->cell_count;
        double volume = dsmc_open_volume(grid, cell) / dsmc_cell_weight(grid, cell);
        chances[bin] = volume > 0 ? (float)fmin(swept / volume, 1e10) : 0;
    }
    args->pair_chance = device_clone(device, chances, padded, sizeof *chances);
    float *rates = chances; // the device has its copy
    for (size_t bin = 0; bin < grid->bin_count; bin++)
        rates[bin] = highest_rate;
    args->highest_rate = device_clone(device, rates, padded, sizeof *rates);
    return OK;
}

// The mean free path is taken at the temperature of the scales: it only guides the effort.
static Status upload_crowding(DsmcCollideArgs *args, const DsmcConditions *conditions,
                              Device *device, Arena *scratch) {
    const DsmcGrid *grid = conditions->grid;
    const DsmcGas *gas = conditions->gas;
    const double path = dsmc_gas_free_flight(gas, gas->fractions, conditions->scales.weight,
                                             conditions->scales.temperature)
                            .length;
    float *crowding = NULL, most = 1e-9f;
    TRY_ALLOCATE(scratch, crowding, grid->bin_count);
    for (size_t bin = 0; bin < grid->bin_count; bin++) {
        size_t cell = bin % grid->cell_count;
        double volume = dsmc_open_volume(grid, cell) / dsmc_cell_weight(grid, cell);
        if (volume > 0)
            crowding[bin] = (float)fmin(dsmc_cell_size(conditions, cell) / (path * volume), 1e6);
        most = maxf(most, crowding[bin]);
    }
    args->crowding = device_clone(device, crowding, grid->bin_count, sizeof *crowding);
    args->fewest_crowded = fewest_to_seek(most);
    for (int a = 0; a < 3; a++)
        args->varies[a] = dsmc_is_resolved(conditions, a);
    return OK;
}

Status dsmc_collisions_start(DsmcCollisions *collisions, const DsmcConditions *conditions,
                             const DsmcWorld *world, double time_step, Device *device) {
    DsmcCollideArgs *args = &collisions->args;
    float constants[DSMC_MAX_SPECIES * DSMC_MAX_SPECIES * DSMC_PAIR_CONSTANTS];
    float highest_rate = make_pairs(conditions, world, constants);
    size_t species = (size_t)conditions->gas->count;
    args->pairs =
        device_clone(device, constants, species * species * DSMC_PAIR_CONSTANTS, sizeof *constants);
    args->collisions = device_allocate(device, DSMC_COLLISION_COUNTERS, sizeof *args->collisions);
    args->solids = world->solids;
    args->clearance = world->clearance;
    args->cell_count = (uint32_t)conditions->grid->cell_count;
    args->seed = world->seed;
    args->first_bin = (uint32_t)(conditions->grid->members.first * conditions->grid->cell_count);
    Arena scratch = {0};
    Status status = upload_bins(args, conditions, time_step, device, &scratch, highest_rate);
    args->fewest_crowded = INT32_MAX;
    if (status == OK && collisions->seeks_near_partners && conditions->gas->collides)
        status = upload_crowding(args, conditions, device, &scratch);
    arena_release(&scratch);
    return status;
}

// A GPU reads memory quickest in its order, and adds atomically at little cost. A CPU is the
// reverse.
static bool samples_unsorted(const Device *device) { return device_traits(device).cheap_atomics; }

void dsmc_sample_unsorted(const DsmcPopulation *population, Device *device, int64_t *sums) {
    if (sums && samples_unsorted(device))
        dsmc_sample(device, population->slots,
                    &(DsmcSampleArgs){population->molecules, population->scratch.bins,
                                      population->conditions->grid->bin_count, sums});
}

void dsmc_visit_bins(DsmcCollisions *collisions, const DsmcPopulation *population, Device *device,
                     int64_t *sums, bool colliding) {
    DsmcCollideArgs *args = &collisions->args;
    args->sums = samples_unsorted(device) ? NULL : sums;
    args->collides = colliding;
    args->gas = dsmc_binned_gas(population);
    args->step = population->world->step;
    if (args->sums || colliding)
        dsmc_collide(device, args->gas.count, args);
}

Status dsmc_count_collisions(DsmcCollisions *collisions, Run *run) {
    int64_t counters[DSMC_COLLISION_COUNTERS], total = 0;
    device_download(run->device, counters, collisions->args.collisions, sizeof counters);
    device_zero(run->device, collisions->args.collisions, sizeof counters);
    for (int k = 0; k < DSMC_COLLISION_COUNTERS; k++)
        total += counters[k];
    TRY(ranks_sum(run->ranks, &total, 1));
    collisions->count += total;
    return OK;
}

Status dsmc_collisions_checkpoint(DsmcCollisions *collisions, const DsmcGrid *grid, Run *run,
                                  Checkpoint *checkpoint) {
    float *rates = collisions->args.highest_rate;
    TRY(dsmc_count_collisions(collisions, run));
    CHECKPOINT_NUMBER(checkpoint, "state/collisions", collisions->count);
    checkpoint_slice(checkpoint, "highest_rate", NUMBERS_LAYOUT(rates), rates,
                     (Share){collisions->args.first_bin, grid->bin_count},
                     grid->cell_count * grid->ensembles);
    return checkpoint->status;
}
