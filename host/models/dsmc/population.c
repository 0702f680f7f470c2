// The arrays of molecules: their size, first contents and order.
#include "models/dsmc/state.h"

bool dsmc_has_column(const Dsmc *dsmc, int column) {
    if (column == DSMC_COLUMN_POSITION + 2)
        return dsmc->dimensions == 3;
    if (column == DSMC_COLUMN_TAG)
        return dsmc->gas.count > 1 || dsmc->settings.ensembles > 1;
    if (column == DSMC_COLUMN_KEY)
        return dsmc->settings.ensembles > 1;
    return column != DSMC_COLUMN_ROTATION || dsmc->gas.rotates;
}

double dsmc_bytes_each(const Dsmc *dsmc) {
    size_t bytes = sizeof *dsmc->bins + sizeof *dsmc->order;
    for (int column = 0; column < DSMC_COLUMN_COUNT; column++)
        bytes += dsmc_has_column(dsmc, column) ? sizeof(float) : 0;
    return (double)bytes;
}

static double initial_in_cell(const Dsmc *dsmc, size_t cell) {
    return dsmc_condition_highest_density(&dsmc->initial) * dsmc_open_volume(dsmc, cell) /
           dsmc->scales.weight;
}

double dsmc_initial_count(const Dsmc *dsmc) {
    double count = 0;
    for (size_t cell = 0; cell < dsmc->cell_count; cell++)
        count += initial_in_cell(dsmc, cell);
    return round(count);
}

// The arrays grow one at a time, so that the old and the new are never all in memory.
Status dsmc_reserve(Dsmc *dsmc, Run *run, double slots) {
    if (dsmc->capacity > 0 && slots <= (double)dsmc->capacity)
        return OK;
    if (slots >= INT32_MAX)
        return FAILED("at %g s the gas has grown to %.3g particles, and the most is 2.1e9: lower "
                      "particles_per_cell",
                      dsmc_time(dsmc), slots);
    dsmc->capacity = (size_t)(slots * (dsmc->is_open ? 1.1 : 1)) + 1;
    const size_t padded = dsmc->capacity + DSMC_WIDEST_LANES;
    for (int column = 0; column < DSMC_COLUMN_COUNT; column++) {
        float **array = &dsmc->molecules.column[column];
        if (dsmc_has_column(dsmc, column))
            *array = device_resize(run->device, *array, padded, sizeof **array);
    }
    device_free(run->device, dsmc->order);
    dsmc->bins = device_resize(run->device, dsmc->bins, padded, sizeof *dsmc->bins);
    dsmc->order = device_allocate(run->device, dsmc->capacity, sizeof *dsmc->order);
    return run_device_status(run);
}

// Each bin gets its expected number, rounded up or down. What rounding leaves goes on to the next
// cell, so every member has the same total.
static Status count_initial(const Dsmc *dsmc, Arena *scratch, uint32_t **starts) {
    double total = 0, wanted = dsmc_initial_count(dsmc);
    TRY_ALLOCATE(scratch, *starts, dsmc->bin_count + 1 + DSMC_WIDEST_LANES);
    for (size_t cell = 0; cell < dsmc->cell_count; cell++)
        total += initial_in_cell(dsmc, cell);
    for (size_t own = 0, bin = 0; wanted > 0 && own < dsmc->members.count; own++) {
        double sum = 0, member = (double)(dsmc->members.first + own);
        double offset = (member + 0.5) / (double)dsmc->settings.ensembles;
        for (size_t cell = 0; cell < dsmc->cell_count; cell++) {
            sum += initial_in_cell(dsmc, cell);
            (*starts)[++bin] =
                (uint32_t)((double)own * wanted + floor(sum / total * wanted + offset));
        }
    }
    return OK;
}

Status dsmc_fill_domain(Dsmc *dsmc, Run *run) {
    Arena scratch = {0};
    uint32_t *starts = NULL;
    Status status = count_initial(dsmc, &scratch, &starts);
    if (status == OK) {
        dsmc->starts = device_clone(run->device, starts, dsmc->bin_count + 1 + DSMC_WIDEST_LANES,
                                    sizeof *starts);
        dsmc->slots = dsmc->present = starts[dsmc->bin_count];
    }
    arena_release(&scratch);
    TRY(status);
    TRY(dsmc_reserve(dsmc, run, dsmc->slots));
    DsmcMaxwellian gas = dsmc_maxwellian(dsmc, &dsmc->initial, 0, dsmc->initial.fractions);
    double rotational = dsmc->settings.initial.rotational_temperature / dsmc->scales.temperature;
    dsmc_fill(run->device, dsmc->slots,
              &(DsmcFillArgs){dsmc->world, dsmc->molecules, dsmc->starts, (uint32_t)dsmc->bin_count,
                              gas, isnan(rotational) ? gas.temperature : (float)rotational});
    return OK;
}

void dsmc_fly(Dsmc *dsmc, Device *device, float time_step) {
    DsmcMoveArgs args = {dsmc->world, dsmc->molecules, dsmc->bins, dsmc->slots};
    args.world.time_step = time_step;
    dsmc_move(device, args.count, &args);
}

void dsmc_sort(Dsmc *dsmc, Device *device) {
    dsmc->is_tidy = false;
    if (dsmc->bin_count == 0)
        return;
    device_bin(device, dsmc->bins, dsmc->slots, (uint32_t)dsmc->bin_count, dsmc->order,
               dsmc->starts);
    if (dsmc->is_open || dsmc->step <= 1) // a sliver of a cell may have been left unfilled
        device_download(device, &dsmc->present, dsmc->starts + dsmc->bin_count,
                        sizeof dsmc->present);
}

// How many slots most molecules are from their place in the order (sweep.h): a few layers of cells.
static size_t reach(const Dsmc *dsmc) {
    const size_t least = 256;
    int slowest = dsmc->dimensions - 1;
    while (slowest > 0 && dsmc->world.grid.axis[slowest].cells == 1)
        slowest--;
    double layers = fmax((double)dsmc->members.count, 1) * dsmc->world.grid.axis[slowest].cells;
    return least + (size_t)(3.5 * dsmc->present / layers);
}

void dsmc_gather_column(const Dsmc *dsmc, Device *device, const float *from, size_t first,
                        size_t count, float *to) {
    dsmc_gather(device, count,
                &(DsmcGatherArgs){from, to, dsmc->order + first, count, reach(dsmc)});
}

// Now and then the molecules are moved into the order of their bins, which keeps neighbours close
// in memory and frees the slots of those that have left. The bins' array serves as the spare.
void dsmc_tidy(Dsmc *dsmc, Device *device) {
    if (dsmc->step % dsmc->tidy_every != 0)
        return;
    for (int column = 0; column < DSMC_COLUMN_COUNT; column++) {
        float *from = dsmc->molecules.column[column], *to = (void *)dsmc->bins;
        if (!from)
            continue;
        dsmc_gather_column(dsmc, device, from, 0, dsmc->present, to);
        dsmc->molecules.column[column] = to;
        dsmc->bins = (void *)from;
    }
    dsmc->slots = dsmc->present;
    dsmc->is_tidy = true;
}

DsmcBinnedGas dsmc_binned_gas(const Dsmc *dsmc) {
    return (DsmcBinnedGas){dsmc->molecules, dsmc->order, dsmc->starts,   dsmc->bin_count,
                           dsmc->present,   reach(dsmc), dsmc->gas.count};
}
