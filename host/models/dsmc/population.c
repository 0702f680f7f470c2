#include "models/dsmc/population.h"

bool dsmc_has_column(const DsmcPopulation *population, int column) {
    const DsmcConditions *conditions = population->conditions;
    if (column == DSMC_COLUMN_POSITION + 2)
        return conditions->grid->dimensions == 3;
    if (column == DSMC_COLUMN_TAG)
        return conditions->gas->count > 1 || conditions->grid->ensembles > 1;
    if (column == DSMC_COLUMN_KEY)
        return conditions->grid->ensembles > 1;
    return column != DSMC_COLUMN_ROTATION || conditions->gas->rotates;
}

double dsmc_bytes_each(const DsmcPopulation *population) {
    size_t bytes = sizeof *population->scratch.bins + sizeof *population->order;
    for (int column = 0; column < DSMC_COLUMN_COUNT; column++)
        bytes += dsmc_has_column(population, column) ? sizeof(float) : 0;
    return (double)bytes;
}

static double initial_in_cell(const DsmcConditions *conditions, size_t cell) {
    return dsmc_condition_highest_density(&conditions->initial) *
           dsmc_open_volume(conditions->grid, cell) / conditions->scales.weight;
}

double dsmc_initial_count(const DsmcConditions *conditions) {
    double count = 0;
    for (size_t cell = 0; cell < conditions->grid->cell_count; cell++)
        count += initial_in_cell(conditions, cell);
    return round(count);
}

// The arrays grow one at a time, so that the old and the new are never all in memory.
Status dsmc_reserve(DsmcPopulation *population, Run *run, double slots) {
    if (population->capacity > 0 && slots <= (double)population->capacity)
        return OK;
    if (slots >= INT32_MAX)
        return FAILED("at %g s the gas has grown to %.3g particles, and the most is 2.1e9: lower "
                      "particles_per_cell",
                      run->clock->time, slots);
    population->capacity = (size_t)(slots * (population->conditions->is_open ? 1.1 : 1)) + 1;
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

// Each bin gets its expected number, rounded up or down. What rounding leaves goes on to the next
// cell, so every member has the same total.
static Status count_initial(const DsmcConditions *conditions, Arena *scratch, uint32_t **starts) {
    double total = 0, wanted = dsmc_initial_count(conditions);
    TRY_ALLOCATE(scratch, *starts, conditions->grid->bin_count + 1 + DSMC_WIDEST_LANES);
    for (size_t cell = 0; cell < conditions->grid->cell_count; cell++)
        total += initial_in_cell(conditions, cell);
    for (size_t own = 0, bin = 0; wanted > 0 && own < conditions->grid->members.count; own++) {
        double sum = 0, member = (double)(conditions->grid->members.first + own);
        double offset = (member + 0.5) / (double)conditions->grid->ensembles;
        for (size_t cell = 0; cell < conditions->grid->cell_count; cell++) {
            sum += initial_in_cell(conditions, cell);
            (*starts)[++bin] =
                (uint32_t)((double)own * wanted + floor(sum / total * wanted + offset));
        }
    }
    return OK;
}

Status dsmc_fill_domain(DsmcPopulation *population, Run *run) {
    const DsmcConditions *conditions = population->conditions;
    Arena scratch = {0};
    uint32_t *starts = NULL;
    Status status = count_initial(conditions, &scratch, &starts);
    if (status == OK) {
        population->starts =
            device_clone(run->device, starts, conditions->grid->bin_count + 1 + DSMC_WIDEST_LANES,
                         sizeof *starts);
        population->slots = population->present = starts[conditions->grid->bin_count];
    }
    arena_release(&scratch);
    TRY(status);
    TRY(dsmc_reserve(population, run, population->slots));
    DsmcMaxwellian gas =
        dsmc_maxwellian(conditions, &conditions->initial, 0, conditions->initial.fractions);
    double rotational = conditions->rotational_temperature / conditions->scales.temperature;
    dsmc_fill(run->device, population->slots,
              &(DsmcFillArgs){*population->world, population->molecules, population->starts,
                              (uint32_t)conditions->grid->bin_count, gas,
                              isnan(rotational) ? gas.temperature : (float)rotational});
    return OK;
}

void dsmc_fly(DsmcPopulation *population, Device *device, float time_step) {
    DsmcMoveArgs args = {*population->world, population->molecules, population->scratch.bins,
                         population->slots};
    args.world.time_step = time_step;
    dsmc_move(device, args.count, &args);
}

void dsmc_sort(DsmcPopulation *population, Device *device) {
    const DsmcConditions *conditions = population->conditions;
    population->is_reordered = false;
    if (conditions->grid->bin_count == 0)
        return;
    device_bin(device, population->scratch.bins, population->slots,
               (uint32_t)conditions->grid->bin_count, population->order, population->starts);
    // At the start, a sliver of a cell may have been left unfilled.
    if (conditions->is_open || population->world->step <= 1)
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
