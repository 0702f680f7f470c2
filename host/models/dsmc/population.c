#include "models/dsmc/population.h"

bool dsmc_has_column(const DsmcPopulation *population, int column) {
    const DsmcConditions *conditions = population->conditions;
    if (column == DSMC_COLUMN_POSITION + 2)
        return conditions->grid->dimensions == 3;
    if (column == DSMC_COLUMN_TAG)
        return conditions->gas->count > 1 || conditions->grid->ensembles > 1;
    if (column == DSMC_COLUMN_KEY)
        return conditions->grid->ensembles > 1;
    if (column == DSMC_COLUMN_WEIGHT || column == DSMC_COLUMN_CEILING)
        return conditions->grid->has_weights;
    return column != DSMC_COLUMN_ROTATION || conditions->gas->rotates;
}

double dsmc_bytes_each(const DsmcPopulation *population) {
    size_t bytes = sizeof *population->scratch.bins + sizeof *population->order;
    bytes += population->conditions->grid->has_weights ? sizeof *population->copies : 0;
    for (int column = 0; column < DSMC_COLUMN_COUNT; column++)
        bytes += dsmc_has_column(population, column) ? sizeof(float) : 0;
    return (double)bytes;
}

// The arrays grow one at a time, so that the old and the new are never all in memory.
Status dsmc_reserve(DsmcPopulation *population, Run *run, double slots) {
    if (population->capacity > 0 && slots <= (double)population->capacity)
        return OK;
    if (slots >= INT32_MAX)
        return FAILED("at %g s the gas has grown to %.3g particles, and the most is 2.1e9: lower "
                      "particles_per_cell",
                      run->clock->time, slots);
    population->capacity = (size_t)(slots * (population->conditions->count_varies ? 1.1 : 1)) + 1;
    const size_t padded = population->capacity + DSMC_WIDEST_LANES;
    for (int column = 0; column < DSMC_COLUMN_COUNT; column++) {
        float **array = &population->molecules.column[column];
        if (dsmc_has_column(population, column))
            *array = device_resize(run->device, *array, padded, sizeof **array);
    }
    device_free(run->device, population->order);
    population->scratch.bins = device_resize(run->device, population->scratch.bins, padded,
                                             sizeof *population->scratch.bins);
    population->order =
        device_allocate(run->device, population->capacity, sizeof *population->order);
    return run_device_status(run);
}

void dsmc_fly(DsmcPopulation *population, Device *device, float time_step) {
    DsmcMoveArgs args = {*population->world, population->molecules, population->scratch.bins,
                         population->slots};
    args.world.time_step = time_step;
    dsmc_move(device, args.count, &args);
}

Status dsmc_reweigh(DsmcPopulation *population, Run *run) {
    const DsmcWorld *world = population->world;
    const size_t count = population->slots;
    if (population->copies_capacity <= count) {
        population->copies_capacity = population->capacity + 1;
        population->copies = device_resize(run->device, population->copies,
                                           population->copies_capacity, sizeof *population->copies);
    }
    DsmcWeighArgs args = {population->molecules,
                          population->scratch.bins,
                          population->copies,
                          world->weights,
                          count,
                          world->seed,
                          world->step};
    uint32_t made = 0;
    dsmc_weigh(run->device, count, &args);
    device_scan(run->device, args.copies, count + 1);
    device_download(run->device, &made, args.copies + count, sizeof made);
    TRY(dsmc_reserve(population, run, (double)count + made));
    args.molecules = population->molecules, args.bins = population->scratch.bins;
    dsmc_copy(run->device, count, &args);
    population->slots += made;
    return OK;
}

void dsmc_sort(DsmcPopulation *population, Device *device) {
    const DsmcConditions *conditions = population->conditions;
    population->is_reordered = false;
    if (conditions->grid->bin_count == 0)
        return;
    device_bin(device, population->scratch.bins, population->slots,
               (uint32_t)conditions->grid->bin_count, population->order, population->starts);
    // At the start, a sliver of a cell may have been left unfilled.
    if (conditions->count_varies || population->world->step <= 1)
        device_download(device, &population->present,
                        population->starts + conditions->grid->bin_count,
                        sizeof population->present);
}

// How many slots most molecules are from their place in the order (sweep.h): a few layers of cells.
static size_t reach(const DsmcPopulation *population) {
    const DsmcGrid *grid = population->conditions->grid;
    const size_t least = 256;
    int slowest = grid->dimensions - 1;
    while (slowest > 0 && grid->cells.axis[slowest].cells == 1)
        slowest--;
    double layers = fmax((double)grid->members.count, 1) * grid->cells.axis[slowest].cells;
    return least + (size_t)(3.5 * population->present / layers);
}

void dsmc_gather_column(const DsmcPopulation *population, Device *device, const float *from,
                        size_t first, size_t count) {
    dsmc_gather(device, count,
                &(DsmcGatherArgs){from, population->scratch.spare_column, population->order + first,
                                  count, reach(population)});
}

void dsmc_reorder_if_due(DsmcPopulation *population, Device *device, uint32_t every) {
    if (population->world->step % every != 0)
        return;
    for (int column = 0; column < DSMC_COLUMN_COUNT; column++) {
        float *from = population->molecules.column[column];
        if (!from)
            continue;
        dsmc_gather_column(population, device, from, 0, population->present);
        population->molecules.column[column] = population->scratch.spare_column;
        population->scratch.spare_column = from;
    }
    population->slots = population->present;
    population->is_reordered = true;
}

DsmcBinnedGas dsmc_binned_gas(const DsmcPopulation *population) {
    const DsmcConditions *conditions = population->conditions;
    return (DsmcBinnedGas){population->molecules,       population->order,   population->starts,
                           conditions->grid->bin_count, population->present, reach(population),
                           conditions->gas->count};
}
