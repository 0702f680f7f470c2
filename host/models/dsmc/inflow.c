// A reservoir is gas in equilibrium beyond a side. With the most probable speed c and the velocity
// s c inwards, its flux is n c (exp(-s^2) + sqrt(pi) s (1 + erf s)) / (2 sqrt(pi)) (Muramatsu 1994,
// equations 2.15 and 2.17).
#include "models/dsmc/inflow.h"

double dsmc_mean_inflow(const DsmcInflow *inflow, int side, double time, double *by_species) {
    const DsmcConditions *conditions = inflow->conditions;
    const DsmcCondition *gas = &conditions->surfaces[side];
    double area =
        conditions->grid->extent[side_along(side)] * conditions->grid->extent[side_across(side)];
    double inward = dsmc_signal_value(&gas->velocity[side / 2], 0, time) * (side % 2 ? -1 : 1);
    double energy = DSMC_BOLTZMANN * dsmc_signal_value(&gas->temperature, 0, time), total = 0;
    double particles = dsmc_condition_density(gas, time) / conditions->scales.weight;
    for (int s = 0; s < conditions->gas->count; s++) {
        double speed = sqrt(2 * energy / conditions->gas->species[s].mass), drift = inward / speed;
        double flux = speed / 2 * (exp(-drift * drift) / sqrt(M_PI) + drift * erfc(-drift));
        total += by_species[s] =
            gas->fractions[s] * particles * fmax(flux, 0) * area * inflow->time_step;
    }
    return total;
}

// A Poisson number keeps the fluctuations of the gas beside a reservoir those of equilibrium. For
// a large mean it comes from a normal deviate, corrected for skew.
static double poisson(double mean, DsmcRandomStream *random) {
    Float4 u = stream_next(random);
    if (mean > 200) {
        double normal = sqrt(-2 * log((double)u.x)) * cos(2 * M_PI * u.y);
        return round(mean + sqrt(mean) * normal + (normal * normal - 1) / 6);
    }
    double left = u.x + (u.y - 0.5) * 0x1p-23, term = exp(-mean), count = 0;
    while (left > term && term > 0) {
        left -= term;
        term *= mean / ++count;
    }
    return count;
}

Status dsmc_inflow_allocate(DsmcInflow *inflow, Run *run) {
    const DsmcConditions *conditions = inflow->conditions;
    size_t count = DSMC_SIDE_COUNT * (conditions->grid->members.count + 1);
    if (!conditions->is_open)
        return OK;
    TRY_ALLOCATE(run->arena, inflow->starts, count);
    inflow->device_starts = device_allocate(run->device, count, sizeof *inflow->starts);
    return OK;
}

// Draws how many molecules enter each member by a side. Returns their total.
static double draw_inflow(const DsmcWorld *world, int side, double mean, uint32_t *starts) {
    double total = 0;
    for (int own = 0; own < world->grid.members; own++) {
        DsmcRandomStream random = {world->seed,
                                   member_item(world->grid.first_member + own, (uint32_t)side),
                                   world->step, DSMC_DRAW_INFLOW_COUNT};
        total += poisson(mean, &random);
        starts[own + 1] = (uint32_t)fmin(total, INT32_MAX);
    }
    return total;
}

Status dsmc_let_in(DsmcInflow *inflow, double time, DsmcPopulation *population, Run *run) {
    const DsmcConditions *conditions = inflow->conditions;
    const size_t members = conditions->grid->members.count, row = members + 1;
    double shares[DSMC_SIDE_COUNT][DSMC_MAX_SPECIES] = {0}, total = 0;
    for (int side = 0; side < DSMC_SIDE_COUNT; side++)
        if (conditions->sides[side] == DSMC_SIDE_RESERVOIR)
            total += draw_inflow(population->world, side,
                                 dsmc_mean_inflow(inflow, side, time, shares[side]),
                                 inflow->starts + (size_t)side * row);
    TRY(dsmc_reserve(population, run, population->slots + total));
    if (members > 1 && total > 0)
        device_upload(run->device, inflow->device_starts, inflow->starts,
                      DSMC_SIDE_COUNT * row * sizeof *inflow->starts);
    for (int side = 0; side < DSMC_SIDE_COUNT; side++) {
        uint32_t count = inflow->starts[(size_t)side * row + members];
        if (count == 0)
            continue;
        dsmc_enter(run->device, count,
                   &(DsmcEnterArgs){*population->world, population->molecules,
                                    population->scratch.bins, population->slots, side,
                                    inflow->device_starts + (size_t)side * row,
                                    dsmc_maxwellian(conditions, &conditions->surfaces[side], time,
                                                    shares[side])});
        population->slots += count;
    }
    return OK;
}
