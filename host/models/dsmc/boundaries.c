// What walls and reservoirs do in each step.
#include "models/dsmc/state.h"

static Float3 scaled_velocity(const Dsmc *dsmc, const DsmcCondition *condition, double time) {
    float v[3];
    for (int a = 0; a < 3; a++)
        v[a] = (float)(dsmc_signal_value(&condition->velocity[a], 0, time) / dsmc->scales.speed);
    return vec3(v[0], v[1], v[2]);
}

DsmcMaxwellian dsmc_maxwellian(const Dsmc *dsmc, const DsmcCondition *gas, double time,
                               const double *shares) {
    DsmcMaxwellian made = {.velocity = scaled_velocity(dsmc, gas, time),
                           .temperature = (float)(dsmc_signal_value(&gas->temperature, 0, time) /
                                                  dsmc->scales.temperature)};
    double running[DSMC_MAX_SPECIES], total = 0;
    for (int s = 0; s < dsmc->gas.count; s++)
        running[s] = total += shares[s];
    for (int s = 0; s < dsmc->gas.count; s++)
        made.share_up_to[s] = (float)(running[s] / total);
    return made;
}

void dsmc_update_walls(Dsmc *dsmc, Device *device, double time) {
    for (size_t surface = 0; surface < dsmc->surface_count; surface++) {
        const DsmcSignal *temperature = &dsmc->conditions[surface].temperature;
        DsmcWall *wall = &dsmc->walls[surface];
        wall->velocity = scaled_velocity(dsmc, &dsmc->conditions[surface], time);
        for (int k = 0; k < wall->knot_count; k++)
            dsmc->knots[wall->first_knot + k] =
                (DsmcWallKnot){dsmc_local(dsmc, wall->axis, temperature->places[k]),
                               (float)(dsmc_signal_value(temperature, (size_t)k, time) /
                                       dsmc->scales.temperature)};
    }
    device_upload(device, (void *)dsmc->world.walls, dsmc->walls,
                  dsmc->surface_count * sizeof(DsmcWall));
    device_upload(device, (void *)dsmc->world.knots, dsmc->knots,
                  dsmc->knot_count * sizeof(DsmcWallKnot));
}

// The flux is n c (exp(-s^2) + sqrt(pi) s (1 + erf s)) / (2 sqrt(pi)), where c is the most probable
// speed and s c the velocity inwards.
double dsmc_inflow(const Dsmc *dsmc, int side, double time, double *by_species) {
    const DsmcCondition *gas = &dsmc->conditions[side];
    double area = dsmc_extent(dsmc, side_along(side)) * dsmc_extent(dsmc, side_across(side));
    double inward = dsmc_signal_value(&gas->velocity[side / 2], 0, time) * (side % 2 ? -1 : 1);
    double energy = DSMC_BOLTZMANN * dsmc_signal_value(&gas->temperature, 0, time), total = 0;
    double particles = dsmc_condition_density(gas, time) / dsmc->scales.weight;
    for (int s = 0; s < dsmc->gas.count; s++) {
        double speed = sqrt(2 * energy / dsmc->gas.species[s].mass), drift = inward / speed;
        double flux = speed / 2 * (exp(-drift * drift) / sqrt(M_PI) + drift * erfc(-drift));
        total += by_species[s] =
            gas->fractions[s] * particles * fmax(flux, 0) * area * dsmc->time_step;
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

Status dsmc_start_inflow(Dsmc *dsmc, Run *run) {
    size_t count = DSMC_SIDE_COUNT * (dsmc->members.count + 1);
    if (!dsmc->is_open)
        return OK;
    TRY_ALLOCATE(run->arena, dsmc->inflow_starts, count);
    dsmc->device_inflow_starts = device_allocate(run->device, count, sizeof *dsmc->inflow_starts);
    return OK;
}

// Draws how many molecules enter each member by a side. Returns their total.
static double draw_inflow(const Dsmc *dsmc, int side, double mean, uint32_t *starts) {
    double total = 0;
    for (size_t own = 0; own < dsmc->members.count; own++) {
        DsmcRandomStream random = {dsmc->world.seed,
                                   member_item((int)(dsmc->members.first + own), (uint32_t)side),
                                   dsmc->step, DSMC_DRAW_INFLOW_COUNT};
        total += poisson(mean, &random);
        starts[own + 1] = (uint32_t)fmin(total, INT32_MAX);
    }
    return total;
}

Status dsmc_let_in(Dsmc *dsmc, Run *run) {
    const double time = dsmc_time(dsmc) - dsmc->time_step / 2;
    const size_t members = dsmc->members.count, row = members + 1;
    double shares[DSMC_SIDE_COUNT][DSMC_MAX_SPECIES] = {0}, total = 0;
    for (int side = 0; side < DSMC_SIDE_COUNT; side++)
        if (dsmc->world.sides[side] == DSMC_SIDE_RESERVOIR)
            total += draw_inflow(dsmc, side, dsmc_inflow(dsmc, side, time, shares[side]),
                                 dsmc->inflow_starts + (size_t)side * row);
    TRY(dsmc_reserve(dsmc, run, dsmc->slots + total));
    if (members > 1 && total > 0)
        device_upload(run->device, dsmc->device_inflow_starts, dsmc->inflow_starts,
                      DSMC_SIDE_COUNT * row * sizeof *dsmc->inflow_starts);
    for (int side = 0; side < DSMC_SIDE_COUNT; side++) {
        uint32_t count = dsmc->inflow_starts[(size_t)side * row + members];
        if (count == 0)
            continue;
        dsmc_enter(
            run->device, count,
            &(DsmcEnterArgs){dsmc->world, dsmc->molecules, dsmc->bins, dsmc->slots, side,
                             dsmc->device_inflow_starts + (size_t)side * row,
                             dsmc_maxwellian(dsmc, &dsmc->conditions[side], time, shares[side])});
        dsmc->slots += count;
    }
    return OK;
}
