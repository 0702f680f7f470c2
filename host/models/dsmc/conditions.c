#include "models/dsmc/conditions.h"

#include <string.h>

#include "base/text.h"

double dsmc_condition_density(const DsmcCondition *gas, double time) {
    double amount = dsmc_signal_value(&gas->amount, 0, time);
    return gas->by_pressure
               ? amount / (DSMC_BOLTZMANN * dsmc_signal_value(&gas->temperature, 0, time))
               : amount;
}

double dsmc_condition_highest_density(const DsmcCondition *gas) {
    return gas->amount.highest / (gas->by_pressure ? DSMC_BOLTZMANN * gas->temperature.lowest : 1);
}

// A 2-D case may have a velocity in z too.
static Status check_components(DsmcConditions *conditions, const Node *owner, const char *key,
                               size_t count) {
    if (count > 3 || (count > 0 && count < (size_t)conditions->grid->dimensions))
        return BAD_CASE(owner, key, "%s needs %d components, but has %zu", key,
                        conditions->grid->dimensions, count);
    conditions->moves_in_z |= count == 3;
    return OK;
}

static Status read_velocity(DsmcConditions *conditions, Arena *arena, const Node *owner,
                            DsmcVectorSignalSettings settings, DsmcCondition *condition) {
    TRY(check_components(conditions, owner, "velocity", settings.count));
    for (size_t a = 0; a < settings.count; a++)
        TRY(dsmc_signal_read(arena, &settings.items[a], "m/s", -1e6, 1e6, &condition->velocity[a]));
    return OK;
}

static Status read_temperature(Arena *arena, const DsmcSignalSettings *settings,
                               DsmcCondition *condition) {
    return dsmc_signal_read(arena, settings, "K", 1e-3, 1e6, &condition->temperature);
}

static Status read_initial(DsmcConditions *conditions, Arena *arena,
                           const DsmcInitialSettings *settings) {
    conditions->rotational_temperature = settings->rotational_temperature;
    DsmcCondition *gas = &conditions->initial;
    double amount = isnan(settings->pressure) ? settings->number_density : settings->pressure;
    TRY(dsmc_gas_fractions(conditions->gas, settings->node, settings->fractions, gas->fractions));
    TRY(check_components(conditions, settings->node, "velocity", (size_t)settings->velocity.count));
    if (isnan(settings->temperature))
        return amount > 0 ? BAD_CASE(settings->node, NULL, "initial needs a temperature") : OK;
    gas->by_pressure = !isnan(settings->pressure);
    TRY(dsmc_signal_constant(arena, amount, &gas->amount));
    TRY(dsmc_signal_constant(arena, settings->temperature, &gas->temperature));
    for (int a = 0; a < settings->velocity.count; a++)
        TRY(dsmc_signal_constant(arena, settings->velocity.at[a], &gas->velocity[a]));
    return OK;
}

static Status read_reservoir(DsmcConditions *conditions, Arena *arena,
                             const DsmcReservoirSettings *settings, DsmcCondition *gas) {
    gas->by_pressure = settings->pressure.node != NULL;
    if (gas->by_pressure)
        TRY(dsmc_signal_read(arena, &settings->pressure, "Pa", 0, 1e10, &gas->amount));
    else
        TRY(dsmc_signal_read(arena, &settings->number_density, "m-3", 0, 1e30, &gas->amount));
    TRY(read_temperature(arena, &settings->temperature, gas));
    TRY(read_velocity(conditions, arena, settings->node, settings->velocity, gas));
    return dsmc_gas_fractions(conditions->gas, settings->node, settings->fractions, gas->fractions);
}

static Status find_sides(DsmcConditions *conditions, const DsmcSettings *settings,
                         const DsmcBoundarySettings *sides[DSMC_SIDE_COUNT]) {
    int count = 2 * conditions->grid->dimensions;
    for (size_t k = 0; k < settings->boundaries.count; k++) {
        const DsmcBoundarySettings *given = &settings->boundaries.items[k];
        Suggestion suggestion = {.typed = given->node->key};
        int side = 0;
        for (; side < count && strcmp(dsmc_side_names[side], given->node->key) != 0; side++)
            suggestion_consider(&suggestion, dsmc_side_names[side]);
        if (side == count)
            return BAD_CASE(given->node, NULL, "a %d-D case has no side \"%s\" %s",
                            conditions->grid->dimensions, given->node->key,
                            suggestion_advice(&suggestion));
        sides[side] = given;
        conditions->sides[side] = given->wall.node        ? DSMC_SIDE_WALL
                                  : given->reservoir.node ? DSMC_SIDE_RESERVOIR
                                                          : (DsmcSideKind)given->kind;
    }
    for (int side = 0; side < count; side++)
        if (!sides[side])
            return BAD_CASE(settings->node, "boundaries", "boundaries needs \"%s\"",
                            dsmc_side_names[side]);
    for (int side = 0; side < count; side++)
        if (conditions->sides[side] != DSMC_SIDE_PERIODIC &&
            conditions->sides[side ^ 1] == DSMC_SIDE_PERIODIC)
            return BAD_CASE(sides[side]->node, NULL, "%s must be periodic, since %s is",
                            dsmc_side_names[side], dsmc_side_names[side ^ 1]);
    return OK;
}

// The first gas that has a temperature sets that scale, and the densest sets the weight.
static Status choose_scales(DsmcConditions *conditions, const DsmcSettings *settings) {
    DsmcScales *scales = &conditions->scales;
    scales->length = conditions->grid->length;
    double density = 0;
    for (int side = -1; side < DSMC_SIDE_COUNT; side++) {
        const DsmcCondition *gas = side < 0 ? &conditions->initial : &conditions->surfaces[side];
        density = fmax(density, dsmc_condition_highest_density(gas));
        if (scales->temperature == 0)
            scales->temperature = (gas->temperature.lowest + gas->temperature.highest) / 2;
    }
    if (density < 1e-10)
        return BAD_CASE(settings->node, "initial",
                        "there is no gas: give an initial density, or a reservoir with one");
    for (int s = 0; s < conditions->gas->count; s++)
        scales->mass += conditions->gas->fractions[s] * conditions->gas->species[s].mass;
    scales->speed = sqrt(DSMC_BOLTZMANN * scales->temperature / scales->mass);
    scales->weight = density * conditions->grid->extent[0] * conditions->grid->extent[1] *
                     conditions->grid->extent[2] /
                     ((double)conditions->grid->cell_count * settings->particles_per_cell);
    return OK;
}

static Status read_wall(DsmcConditions *conditions, Arena *arena, const DsmcWallSettings *settings,
                        size_t surface) {
    DsmcCondition *condition = &conditions->surfaces[surface];
    const DsmcSignal *temperature = &condition->temperature;
    if (settings->temperature.node)
        TRY(read_temperature(arena, &settings->temperature, condition));
    else
        TRY(dsmc_signal_constant(arena, conditions->scales.temperature, &condition->temperature));
    TRY(read_velocity(conditions, arena, settings->node, settings->velocity, condition));
    int normal = surface < DSMC_SIDE_COUNT ? (int)surface / 2 : -1;
    if (temperature->place_count > 1 &&
        (temperature->axis >= conditions->grid->dimensions || temperature->axis == normal))
        return BAD_CASE(settings->temperature.node, NULL, "this wall does not run along %s",
                        dsmc_axis_names[temperature->axis]);
    if (normal >= 0 &&
        (condition->velocity[normal].lowest != 0 || condition->velocity[normal].highest != 0))
        return BAD_CASE(settings->node, "velocity",
                        "a wall moves only along itself, so its velocity in %s must be 0",
                        dsmc_axis_names[normal]);
    conditions->walls[surface] = (DsmcWall){.accommodation = (float)settings->accommodation,
                                            .axis = temperature->axis,
                                            .first_knot = (int)conditions->knot_count,
                                            .knot_count = (int)temperature->place_count};
    conditions->knot_count += temperature->place_count;
    conditions->walls_vary |= dsmc_signal_varies(temperature);
    for (int a = 0; a < 3; a++)
        conditions->walls_vary |= dsmc_signal_varies(&condition->velocity[a]);
    return OK;
}

Status dsmc_conditions_read(Arena *arena, const DsmcSettings *settings, const DsmcGas *gas,
                            const DsmcGrid *grid, DsmcConditions *conditions) {
    *conditions = (DsmcConditions){gas, .grid = grid};
    const DsmcBoundarySettings *sides[DSMC_SIDE_COUNT] = {0};
    conditions->surface_count = DSMC_SIDE_COUNT + settings->solids.count;
    conditions->moves_in_z = conditions->grid->dimensions == 3;
    TRY_ALLOCATE(arena, conditions->surfaces, conditions->surface_count);
    TRY_ALLOCATE(arena, conditions->walls, conditions->surface_count);
    TRY(check_components(conditions, settings->node, "body_force",
                         (size_t)settings->body_force.count));
    TRY(read_initial(conditions, arena, &settings->initial));
    TRY(find_sides(conditions, settings, sides));
    for (int side = 0; side < DSMC_SIDE_COUNT; side++) {
        DsmcSideKind kind = conditions->sides[side];
        conditions->is_open |= kind == DSMC_SIDE_RESERVOIR || kind == DSMC_SIDE_VACUUM;
        if (sides[side] && kind == DSMC_SIDE_RESERVOIR)
            TRY(read_reservoir(conditions, arena, &sides[side]->reservoir,
                               &conditions->surfaces[side]));
    }
    TRY(choose_scales(conditions, settings));
    for (size_t side = 0; side < DSMC_SIDE_COUNT; side++)
        if (sides[side] && sides[side]->wall.node)
            TRY(read_wall(conditions, arena, &sides[side]->wall, side));
    for (size_t k = 0; k < settings->solids.count; k++)
        TRY(read_wall(conditions, arena, &settings->solids.items[k].wall, DSMC_SIDE_COUNT + k));
    return OK;
}

DsmcExtremes dsmc_extremes(const DsmcConditions *conditions) {
    DsmcExtremes extremes = {fmax(conditions->rotational_temperature, 0), 0, INFINITY};
    for (size_t k = 0; k <= conditions->surface_count; k++) {
        const DsmcCondition *c =
            k < conditions->surface_count ? &conditions->surfaces[k] : &conditions->initial;
        const DsmcSignal signals[] = {c->velocity[0], c->velocity[1], c->velocity[2],
                                      c->temperature, c->amount};
        double speed = 0;
        for (int a = 0; a < 3; a++)
            speed = hypot(speed, fmax(-c->velocity[a].lowest, c->velocity[a].highest));
        for (size_t s = 0; s < COUNT_OF(signals); s++)
            extremes.period = fmin(extremes.period, dsmc_signal_shortest_period(&signals[s]));
        extremes.speed = fmax(extremes.speed, speed + c->spin_speed);
        extremes.temperature = fmax(extremes.temperature, c->temperature.highest);
    }
    return extremes;
}

double dsmc_fastest_speed(const DsmcConditions *conditions) {
    DsmcExtremes extremes = dsmc_extremes(conditions);
    double lightest = INFINITY;
    for (int s = 0; s < conditions->gas->count; s++)
        lightest = fmin(lightest, conditions->gas->species[s].mass);
    return extremes.speed + sqrt(2 * DSMC_BOLTZMANN * extremes.temperature / lightest);
}

DsmcSpecies dsmc_scaled_species(const DsmcConditions *conditions, int species) {
    const DsmcGasSpecies *given = &conditions->gas->species[species];
    return (DsmcSpecies){(float)(given->mass / conditions->scales.mass), (float)given->relaxation};
}

Float3 dsmc_scaled_velocity(const DsmcScales *scales, const DsmcCondition *condition, double time) {
    float v[3];
    for (int a = 0; a < 3; a++)
        v[a] = (float)(dsmc_signal_value(&condition->velocity[a], 0, time) / scales->speed);
    return vec3(v[0], v[1], v[2]);
}

DsmcMaxwellian dsmc_maxwellian(const DsmcConditions *conditions, const DsmcCondition *gas,
                               double time, const double *shares) {
    DsmcMaxwellian made = {.velocity = dsmc_scaled_velocity(&conditions->scales, gas, time),
                           .temperature = (float)(dsmc_signal_value(&gas->temperature, 0, time) /
                                                  conditions->scales.temperature)};
    double running[DSMC_MAX_SPECIES], total = 0;
    for (int s = 0; s < conditions->gas->count; s++)
        running[s] = total += shares[s];
    for (int s = 0; s < conditions->gas->count; s++)
        made.share_up_to[s] = (float)(running[s] / total);
    return made;
}
