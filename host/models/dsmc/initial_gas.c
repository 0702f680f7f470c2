// Each region fills every cell in which it may show, and the kernel drops what falls outside it.
#include "models/dsmc/initial_gas.h"

#include "models/dsmc/cut_cells.h"

Status dsmc_initial_gas_read(Arena *arena, const DsmcSettings *settings,
                             const DsmcConditions *conditions, DsmcInitialGas *initial) {
    initial->conditions = conditions;
    TRY_ALLOCATE(arena, initial->shapes, settings->initial.regions.count);
    for (size_t k = 0; k < settings->initial.regions.count; k++)
        TRY(dsmc_region_read(arena, settings, conditions->grid, &settings->initial.regions.items[k],
                             &initial->shapes[k]));
    return OK;
}

static float outside(const DsmcInitialGas *initial, size_t region, size_t cell) {
    return region > 0 ? dsmc_cell_outside(initial->conditions->grid,
                                          &initial->shapes[region - 1].geometry, cell)
                      : -1;
}

static double in_full_cell(const DsmcConditions *conditions, size_t region, size_t cell) {
    return dsmc_condition_highest_density(&conditions->regions[region]) *
           dsmc_open_volume(conditions->grid, cell) /
           (conditions->scales.weight * dsmc_cell_weight(conditions->grid, cell));
}

double dsmc_initial_count(const DsmcInitialGas *initial) {
    const DsmcConditions *conditions = initial->conditions;
    double count = 0;
    for (size_t cell = 0; cell < conditions->grid->cell_count; cell++) {
        size_t region = conditions->region_count - 1;
        while (outside(initial, region, cell) >= 0)
            region--;
        count += in_full_cell(conditions, region, cell);
    }
    return round(count);
}

static bool may_show(const DsmcInitialGas *initial, size_t region, size_t cell) {
    bool shows = outside(initial, region, cell) < 1;
    for (size_t later = region + 1; shows && later < initial->conditions->region_count; later++)
        shows = outside(initial, later, cell) > -1;
    return shows;
}

// Each bin gets its expected number, rounded up or down. What rounding leaves goes on to the next
// cell, so every member has the same total. `sums` is room for a number to each cell.
static void count_region(const DsmcInitialGas *initial, size_t region, double *sums,
                         uint32_t *starts) {
    const DsmcGrid *grid = initial->conditions->grid;
    double total = 0;
    for (size_t cell = 0; cell < grid->cell_count; cell++)
        sums[cell] = total +=
            may_show(initial, region, cell) ? in_full_cell(initial->conditions, region, cell) : 0;
    const double wanted = round(total);
    for (size_t own = 0, bin = 0; own < grid->members.count; own++) {
        double offset = ((double)(grid->members.first + own) + 0.5) / (double)grid->ensembles;
        for (size_t cell = 0; cell < grid->cell_count; cell++)
            starts[++bin] =
                wanted > 0
                    ? (uint32_t)((double)own * wanted + floor(sums[cell] / total * wanted + offset))
                    : 0;
    }
}

static Status fill_regions(const DsmcInitialGas *initial, DsmcPopulation *population, Run *run,
                           Arena *scratch) {
    const DsmcConditions *conditions = initial->conditions;
    const size_t bins = conditions->grid->bin_count, shape_count = conditions->region_count - 1;
    DsmcGeometry *shapes = NULL;
    uint32_t *starts = NULL;
    double *sums = NULL;
    TRY_ALLOCATE(scratch, shapes, shape_count);
    TRY_ALLOCATE(scratch, starts, bins + 1);
    TRY_ALLOCATE(scratch, sums, conditions->grid->cell_count);
    for (size_t k = 0; k < shape_count; k++)
        shapes[k] = dsmc_solids_upload(&initial->shapes[k], run->device);
    if (shape_count > 0)
        shapes = device_clone(run->device, shapes, shape_count, sizeof *shapes);
    population->starts = device_allocate(run->device, bins + 1 + DSMC_WIDEST_LANES, sizeof *starts);
    for (size_t region = 0; region < conditions->region_count; region++) {
        const DsmcCondition *state = &conditions->regions[region];
        const DsmcMaxwellian gas = dsmc_maxwellian(conditions, state, 0, state->fractions);
        const double rotational = state->rotational_temperature / conditions->scales.temperature;
        count_region(initial, region, sums, starts);
        device_upload(run->device, population->starts, starts, (bins + 1) * sizeof *starts);
        TRY(dsmc_reserve(population, run, (double)population->slots + starts[bins]));
        dsmc_fill(run->device, starts[bins],
                  &(DsmcFillArgs){*population->world, population->molecules, population->slots,
                                  population->starts, (uint32_t)bins, gas,
                                  isnan(rotational) ? gas.temperature : (float)rotational, shapes,
                                  (int)region, (int)conditions->region_count});
        population->present = population->slots += starts[bins];
    }
    return OK;
}

Status dsmc_fill_domain(const DsmcInitialGas *initial, DsmcPopulation *population, Run *run) {
    Arena scratch = {0};
    Status status = fill_regions(initial, population, run, &scratch);
    arena_release(&scratch);
    return status;
}
