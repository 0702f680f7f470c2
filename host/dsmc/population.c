// The arrays of molecules: their size, first contents and order.
#include "dsmc/state.h"

enum { TIDY_EVERY = 8 }; // steps

static bool has_column(const Dsmc *dsmc, int column) {
    if (column == COLUMN_POSITION + 2)
        return dsmc->dimensions == 3;
    if (column == COLUMN_TAG)
        return dsmc->gas.count > 1 || dsmc->world.grid.members > 1;
    return column != COLUMN_ROTATION || dsmc->gas.rotates;
}

double dsmc_bytes_each(const Dsmc *dsmc) {
    size_t bytes = sizeof *dsmc->bins + sizeof *dsmc->order;
    for (int column = 0; column < COLUMN_COUNT; column++)
        bytes += has_column(dsmc, column) ? sizeof(float) : 0;
    return (double)bytes;
}

static double initial_in_cell(const Dsmc *dsmc, size_t cell) {
    return condition_highest_density(&dsmc->initial) * dsmc_open_volume(dsmc, cell) /
           dsmc->scales.weight;
}

double dsmc_initial_count(const Dsmc *dsmc) {
    double count = 0;
    for (size_t cell = 0; cell < dsmc->cell_count; cell++)
        count += initial_in_cell(dsmc, cell);
    return round(count) * dsmc->world.grid.members;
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
    for (int column = 0; column < COLUMN_COUNT; column++) {
        float **array = &dsmc->molecules.column[column];
        if (has_column(dsmc, column))
            *array = device_resize(run->device, *array, dsmc->capacity, sizeof **array);
    }
    device_free(run->device, dsmc->order);
    dsmc->bins = device_resize(run->device, dsmc->bins, dsmc->capacity, sizeof *dsmc->bins);
    dsmc->order = device_allocate(run->device, dsmc->capacity, sizeof *dsmc->order);
    return run_device_status(run);
}

// Each bin gets its expected number, rounded up or down. What rounding leaves goes on to the same
// member's next cell, so every member has the same total.
static Status count_initial(const Dsmc *dsmc, Arena *scratch, uint32_t **starts) {
    size_t members = (size_t)dsmc->world.grid.members;
    double total = 0, before = 0, wanted = dsmc_initial_count(dsmc) / (double)members;
    TRY_ALLOCATE(scratch, *starts, dsmc->bin_count + 1);
    for (size_t cell = 0; cell < dsmc->cell_count; cell++)
        total += initial_in_cell(dsmc, cell);
    for (size_t cell = 0, bin = 0; wanted > 0 && cell < dsmc->cell_count; cell++) {
        double after = before + initial_in_cell(dsmc, cell) * wanted / total;
        for (size_t member = 0; member < members; member++, bin++) {
            double offset = ((double)member + 0.5) / (double)members;
            (*starts)[bin + 1] =
                (*starts)[bin] + (uint32_t)(floor(after + offset) - floor(before + offset));
        }
        before = after;
    }
    return OK;
}

Status dsmc_fill_domain(Dsmc *dsmc, Run *run) {
    Arena scratch = {0};
    uint32_t *starts = NULL;
    Status status = count_initial(dsmc, &scratch, &starts);
    if (status == OK) {
        dsmc->starts = device_clone(run->device, starts, dsmc->bin_count + 1, sizeof *starts);
        dsmc->clock.slots = dsmc->clock.present = starts[dsmc->bin_count];
    }
    arena_release(&scratch);
    TRY(status);
    TRY(dsmc_reserve(dsmc, run, dsmc->clock.slots));
    Maxwellian gas = dsmc_maxwellian(dsmc, &dsmc->initial, 0, dsmc->initial.fractions);
    double rotational = dsmc->settings.initial.rotational_temperature / dsmc->scales.temperature;
    dsmc_fill(run->device, dsmc->clock.slots,
              &(DsmcFillArgs){dsmc->world, dsmc->molecules, dsmc->starts, (uint32_t)dsmc->bin_count,
                              gas, isnan(rotational) ? gas.temperature : (float)rotational});
    return OK;
}

void dsmc_fly(Dsmc *dsmc, Device *device, float time_step) {
    DsmcMoveArgs args = {dsmc->world, dsmc->molecules, dsmc->bins, dsmc->clock.slots};
    args.world.time_step = time_step;
    dsmc_move(device, args.count, &args);
}

void dsmc_sort(Dsmc *dsmc, Device *device) {
    device_bin(device, dsmc->bins, dsmc->clock.slots, (uint32_t)dsmc->bin_count, dsmc->order,
               dsmc->starts);
    if (dsmc->is_open || dsmc->clock.step <= 1) // a sliver of a cell may have been left unfilled
        device_download(device, &dsmc->clock.present, dsmc->starts + dsmc->bin_count,
                        sizeof dsmc->clock.present);
}

// Now and then the molecules are moved into the order of their bins, which keeps neighbours close
// in memory and frees the slots of those that have left. The bins' array serves as the spare.
void dsmc_tidy(Dsmc *dsmc, Device *device) {
    DsmcClock *clock = &dsmc->clock;
    if (clock->step % TIDY_EVERY != 0 && clock->slots - clock->present <= clock->slots / 16)
        return;
    for (int column = 0; column < COLUMN_COUNT; column++) {
        float *from = dsmc->molecules.column[column], *to = (void *)dsmc->bins;
        if (!from)
            continue;
        dsmc_gather(device, clock->present, &(DsmcGatherArgs){from, to, dsmc->order});
        dsmc->molecules.column[column] = to;
        dsmc->bins = (void *)from;
    }
    clock->slots = clock->present;
}

BinnedGas dsmc_binned_gas(const Dsmc *dsmc) {
    return (BinnedGas){dsmc->molecules, dsmc->order, dsmc->starts, dsmc->bin_count,
                       dsmc->gas.count};
}
