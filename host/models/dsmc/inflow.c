// A reservoir is gas in equilibrium beyond a side, and sends in its Maxwellian flux.
#include "models/dsmc/inflow.h"

#include "dsmc/influx.h"

Status dsmc_inflow_plan(DsmcInflow *inflow, Arena *arena, const DsmcConditions *conditions,
                        const DsmcSolids *solids, double time_step) {
    *inflow = (DsmcInflow){conditions, .time_step = time_step};
    for (int surface = 0; surface < (int)conditions->surface_count; surface++) {
        DsmcSource source = {.surface = surface};
        if (dsmc_emits(&conditions->surfaces[surface]))
            TRY(dsmc_patches_make(arena, conditions->grid, solids, surface, &source.patches));
        if (source.patches.count > 0 ||
            (surface < DSMC_SIDE_COUNT && conditions->sides[surface] == DSMC_SIDE_RESERVOIR))
            TRY_APPEND(arena, inflow->sources.items, inflow->sources.count, source);
    }
    return OK;
}

static double from_reservoir(const DsmcInflow *inflow, int side, int s, double time) {
    const DsmcConditions *conditions = inflow->conditions;
    const DsmcCondition *gas = &conditions->surfaces[side];
    double inward = dsmc_signal_value(&gas->velocity[side / 2], 0, time) * (side % 2 ? -1 : 1);
    double energy = DSMC_BOLTZMANN * dsmc_signal_value(&gas->temperature, 0, time);
    double particles = dsmc_condition_density(gas, time) / conditions->scales.weight;
    return gas->fractions[s] * particles *
           maxwellian_flux(sqrt(2 * energy / conditions->gas->species[s].mass), inward) *
           dsmc_weighted_side_area(conditions->grid, side) * inflow->time_step;
}

static double from_wall(const DsmcInflow *inflow, const DsmcSource *source, int s, double time) {
    const DsmcConditions *conditions = inflow->conditions;
    const DsmcGrid *grid = conditions->grid;
    const DsmcEmission *emission = &conditions->surfaces[source->surface].emission;
    double area = source->patches.area * grid->length *
                  (grid->dimensions == 3 ? grid->length : grid->extent[2]) *
                  (grid->cells.axisymmetric ? DSMC_RING_TRIES : 1);
    return dsmc_signal_value(&emission->amount, 0, time) * emission->flux[s] * area *
           inflow->time_step / conditions->scales.weight;
}

// The mean number of particles for one member in a step, and each species' part of it.
static double mean_inflow(const DsmcInflow *inflow, const DsmcSource *source, double time,
                          double *by_species) {
    double total = 0;
    for (int s = 0; s < inflow->conditions->gas->count; s++)
        total += by_species[s] = source->patches.count > 0
                                     ? from_wall(inflow, source, s, time)
                                     : from_reservoir(inflow, source->surface, s, time);
    return total;
}

double dsmc_total_inflow(const DsmcInflow *inflow, double time) {
    double total = 0, shares[DSMC_MAX_SPECIES];
    for (size_t k = 0; k < inflow->sources.count; k++)
        total += mean_inflow(inflow, &inflow->sources.items[k], time, shares);
    return total;
}

Status dsmc_inflow_allocate(DsmcInflow *inflow, Run *run) {
    size_t count = inflow->sources.count * (inflow->conditions->grid->members.count + 1);
    if (count == 0)
        return OK;
    TRY_ALLOCATE(run->arena, inflow->starts, count);
    inflow->device_starts = device_allocate(run->device, count, sizeof *inflow->starts);
    for (size_t k = 0; k < inflow->sources.count; k++) {
        DsmcSource *source = &inflow->sources.items[k];
        if (source->patches.count > 0)
            source->device_patches = device_clone(run->device, source->patches.items,
                                                  source->patches.count, sizeof(DsmcPatch));
    }
    return OK;
}

// Draws how many molecules a source gives each member. Returns their total.
static double draw_inflow(const DsmcWorld *world, int surface, double mean, uint32_t *starts) {
    double total = 0;
    for (int own = 0; own < world->grid.members; own++) {
        DsmcRandomStream random = {world->seed,
                                   member_item(world->grid.first_member + own, (uint32_t)surface),
                                   world->step, DSMC_DRAW_INFLOW_COUNT};
        total += poisson(mean, &random);
        starts[own + 1] = (uint32_t)fmin(total, INT32_MAX);
    }
    return total;
}

static void launch(const DsmcInflow *inflow, const DsmcSource *source, double time,
                   const DsmcArrivals *to, uint32_t count, Device *device) {
    const DsmcConditions *conditions = inflow->conditions;
    const DsmcCondition *surface = &conditions->surfaces[source->surface];
    double shares[DSMC_MAX_SPECIES];
    mean_inflow(inflow, source, time, shares);
    DsmcMaxwellian gas = dsmc_maxwellian(conditions, surface, time, shares);
    if (source->patches.count == 0) {
        dsmc_enter(device, count, &(DsmcEnterArgs){*to, gas, NULL});
        return;
    }
    gas.temperature = (float)(surface->temperature.lowest / conditions->scales.temperature);
    dsmc_emit(device, count,
              &(DsmcEmitArgs){*to, gas, surface->emission.evaporates, source->device_patches,
                              (int)source->patches.count});
}

Status dsmc_let_in(DsmcInflow *inflow, double time, DsmcPopulation *population, Run *run) {
    const DsmcSource *sources = inflow->sources.items;
    const size_t members = inflow->conditions->grid->members.count, row = members + 1;
    double shares[DSMC_MAX_SPECIES], total = 0;
    for (size_t k = 0; k < inflow->sources.count; k++)
        total +=
            draw_inflow(population->world, sources[k].surface,
                        mean_inflow(inflow, &sources[k], time, shares), inflow->starts + k * row);
    TRY(dsmc_reserve(population, run, population->slots + total));
    if (members > 1 && total > 0)
        device_upload(run->device, inflow->device_starts, inflow->starts,
                      inflow->sources.count * row * sizeof *inflow->starts);
    for (size_t k = 0; k < inflow->sources.count; k++) {
        const uint32_t count = inflow->starts[k * row + members];
        const DsmcArrivals to = {*population->world,
                                 population->molecules,
                                 population->scratch.bins,
                                 population->slots,
                                 sources[k].surface,
                                 inflow->device_starts + k * row,
                                 1};
        if (count > 0)
            launch(inflow, &sources[k], time, &to, count, run->device);
        population->slots += count;
    }
    return OK;
}
