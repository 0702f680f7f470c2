#include "models/dsmc/conditions_read.h"

#include <string.h>

#include "base/text.h"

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

// A region has the keys of the gas around it that it does not give.
static DsmcStateSettings inherit(DsmcStateSettings own, const DsmcStateSettings *around) {
    if (isnan(own.number_density) && isnan(own.pressure))
        own.number_density = around->number_density, own.pressure = around->pressure;
    if (isnan(own.temperature) && isnan(own.rotational_temperature))
        own.rotational_temperature = around->rotational_temperature;
    if (isnan(own.temperature))
        own.temperature = around->temperature;
    own.velocity = own.velocity.count ? own.velocity : around->velocity;
    own.fractions = own.fractions.count ? own.fractions : around->fractions;
    return own;
}

static Status read_state(DsmcConditions *conditions, Arena *arena, const Node *node,
                         DsmcStateSettings state, bool needs_amount, DsmcCondition *gas) {
    double amount = isnan(state.pressure) ? state.number_density : state.pressure;
    if (isnan(amount) ? needs_amount : !isnan(state.pressure + state.number_density))
        return BAD_CASE(node, NULL, "give exactly one of number_density, pressure");
    gas->rotational_temperature = state.rotational_temperature;
    TRY(dsmc_gas_fractions(conditions->gas, node, state.fractions, gas->fractions));
    TRY(check_components(conditions, node, "velocity", (size_t)state.velocity.count));
    if (isnan(state.temperature))
        return amount > 0 ? BAD_CASE(node, NULL, "initial needs a temperature") : OK;
    gas->by_pressure = !isnan(state.pressure);
    TRY(dsmc_signal_constant(arena, fmax(amount, 0), &gas->amount));
    TRY(dsmc_signal_constant(arena, state.temperature, &gas->temperature));
    for (int a = 0; a < state.velocity.count; a++)
        TRY(dsmc_signal_constant(arena, state.velocity.at[a], &gas->velocity[a]));
    return OK;
}

static Status read_initial(DsmcConditions *conditions, Arena *arena,
                           const DsmcInitialSettings *settings) {
    TRY(read_state(conditions, arena, settings->node, settings->state,
                   settings->node && settings->regions.count == 0, conditions->regions));
    for (size_t k = 0; k < settings->regions.count; k++) {
        const DsmcRegionSettings *region = &settings->regions.items[k];
        TRY(read_state(conditions, arena, region->node, inherit(region->state, &settings->state),
                       true, &conditions->regions[k + 1]));
    }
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

static Status read_pressure_side(DsmcConditions *conditions, Arena *arena,
                                 const DsmcBoundarySettings *side, DsmcCondition *gas) {
    const DsmcReservoirSettings *within = &side->pressure;
    const DsmcSignalSettings *temperature =
        side->temperature.node ? &side->temperature : &within->temperature;
    const DsmcFractions fractions = side->fractions.count ? side->fractions : within->fractions;
    if ((side->temperature.node && within->temperature.node) ||
        (side->fractions.count && within->fractions.count))
        return BAD_CASE(side->node, NULL, "a key stands both beside pressure and within it");
    if (fractions.count && !temperature->node)
        return BAD_CASE(side->node, NULL, "a side with fractions needs a temperature too");
    if (within->pressure.mean == 0)
        return BAD_CASE(within->node, NULL, "a side without pressure is a vacuum: say so");
    gas->by_pressure = true;
    gas->follows_gas = !temperature->node;
    TRY(dsmc_signal_read(arena, &within->pressure, "Pa", 1e-20, 1e10, &gas->amount));
    if (temperature->node)
        TRY(read_temperature(arena, temperature, gas));
    return dsmc_gas_fractions(conditions->gas, side->node, fractions, gas->fractions);
}

// No molecule meets the axis, which may be left out or be called a symmetry.
static Status choose_kind(DsmcConditions *conditions, const DsmcBoundarySettings *given, int side,
                          bool is_axis) {
    DsmcSideKind kind = given->wall.node                  ? DSMC_SIDE_WALL
                        : given->reservoir.node           ? DSMC_SIDE_RESERVOIR
                        : given->pressure.node            ? DSMC_SIDE_PRESSURE
                        : given->kind == DSMC_AXIS_CHOICE ? DSMC_SIDE_SYMMETRY
                                                          : (DsmcSideKind)given->kind;
    conditions->sides[side] = kind;
    if (kind != DSMC_SIDE_PRESSURE && (given->temperature.node || given->fractions.count))
        return BAD_CASE(given->node, NULL,
                        "\"%s\" can stand only beside pressure, or within a "
                        "wall or a reservoir",
                        given->temperature.node ? "temperature" : "fractions");
    if (is_axis && kind != DSMC_SIDE_SYMMETRY)
        return BAD_CASE(given->node, NULL, "y_min is at radius 0, so it must be the axis");
    if (!is_axis && given->kind == DSMC_AXIS_CHOICE)
        return BAD_CASE(given->node, NULL,
                        "only y_min can be the axis, at y = 0 and with axisymmetric: true");
    if (conditions->grid->cells.axisymmetric && side / 2 == 1 && kind == DSMC_SIDE_PERIODIC)
        return BAD_CASE(given->node, NULL, "the radius cannot be periodic");
    return OK;
}

static Status find_sides(DsmcConditions *conditions, const DsmcSettings *settings,
                         const DsmcBoundarySettings *sides[DSMC_SIDE_COUNT]) {
    int count = 2 * conditions->grid->dimensions;
    const int axis =
        conditions->grid->cells.axisymmetric && conditions->grid->origin[1] == 0 ? 2 : -1;
    if (axis >= 0)
        conditions->sides[axis] = DSMC_SIDE_SYMMETRY;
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
        TRY(choose_kind(conditions, given, side, side == axis));
    }
    for (int side = 0; side < count; side++)
        if (!sides[side] && side != axis)
            return BAD_CASE(settings->node, "boundaries", "boundaries needs \"%s\"",
                            dsmc_side_names[side]);
    for (int side = 0; side < count; side++)
        if (sides[side] && conditions->sides[side] != DSMC_SIDE_PERIODIC &&
            conditions->sides[side ^ 1] == DSMC_SIDE_PERIODIC)
            return BAD_CASE(sides[side]->node, NULL, "%s must be periodic, since %s is",
                            dsmc_side_names[side], dsmc_side_names[side ^ 1]);
    return OK;
}

// That of the first gas that has one, or else of the first wall that emits.
static Status choose_temperature(DsmcConditions *conditions, Arena *arena,
                                 const DsmcSettings *settings) {
    double *scale = &conditions->scales.temperature;
    for (size_t k = 0; *scale == 0 && k < conditions->region_count + DSMC_SIDE_COUNT; k++) {
        const DsmcCondition *gas = k < conditions->region_count
                                       ? &conditions->regions[k]
                                       : &conditions->surfaces[k - conditions->region_count];
        *scale = (gas->temperature.lowest + gas->temperature.highest) / 2;
    }
    for (size_t k = 0; *scale == 0 && k < conditions->surface_count; k++) {
        DsmcCondition *surface = &conditions->surfaces[k];
        if (surface->wall && surface->wall->emission.node && surface->wall->temperature.node)
            TRY(read_temperature(arena, &surface->wall->temperature, surface));
        *scale = (surface->temperature.lowest + surface->temperature.highest) / 2;
    }
    return *scale > 0 ? OK
                      : BAD_CASE(settings->node, "initial",
                                 "there is no gas with a temperature: give an initial one, or a "
                                 "side or an emitting wall with one");
}

// The densest gas sets the weight.
static Status choose_scales(DsmcConditions *conditions, const DsmcSettings *settings) {
    DsmcScales *scales = &conditions->scales;
    const DsmcGrid *grid = conditions->grid;
    scales->length = grid->length;
    for (const DsmcCondition *c = conditions->surfaces; c < dsmc_conditions_end(conditions); c++)
        scales->density = fmax(scales->density, dsmc_condition_highest_density(c));
    if (scales->density < 1e-10)
        return BAD_CASE(settings->node, "initial",
                        "there is no gas: give an initial density, or a reservoir with one");
    for (int s = 0; s < conditions->gas->count; s++)
        scales->mass += conditions->gas->fractions[s] * conditions->gas->species[s].mass;
    scales->speed = sqrt(DSMC_BOLTZMANN * scales->temperature / scales->mass);
    scales->weight = scales->density * grid->extent[0] * grid->extent[1] * grid->extent[2] /
                     ((double)grid->cell_count * settings->particles_per_cell);
    return OK;
}

static Status read_sticking(const DsmcGas *gas, const DsmcStickingSettings *given, DsmcWall *wall) {
    if (!given->node)
        return OK;
    uint32_t sticky = given->species.count ? 0 : UINT32_MAX;
    for (size_t k = 0; k < given->species.count; k++) {
        int s = 0;
        TRY(dsmc_gas_find_species(gas, given->node, "species", given->species.items[k], &s));
        sticky |= 1u << s;
    }
    wall->sticking = (float)given->chance;
    wall->sticky_species = given->chance > 0 ? sticky : 0;
    return OK;
}

// Evaporation follows Hertz and Knudsen: the flux that the vapour would bring, times the sticking.
static Status read_emission(const DsmcGas *gas, Arena *arena, const DsmcWall *wall,
                            DsmcCondition *surface) {
    const DsmcEmissionSettings *given = &surface->wall->emission;
    DsmcEmission *emission = &surface->emission;
    const double energy = DSMC_BOLTZMANN * surface->temperature.lowest;
    emission->evaporates = given->vapour_pressure.node != NULL;
    TRY(dsmc_gas_fractions(gas, given->node, given->fractions, surface->fractions));
    if (emission->evaporates)
        TRY(dsmc_signal_read(arena, &given->vapour_pressure, "Pa", 0, 1e10, &emission->amount));
    else if (given->mass_flux.node)
        TRY(dsmc_signal_read(arena, &given->mass_flux, "kg m-2 s-1", 0, 1e8, &emission->amount));
    else
        TRY(dsmc_signal_read(arena, &given->flux, "m-2 s-1", 0, 1e33, &emission->amount));
    double density = 0;
    for (int s = 0; s < gas->count; s++) {
        const double effusion =
            sqrt(energy / (2 * M_PI * gas->species[s].mass)); // for unit density
        const double share = surface->fractions[s];
        if (emission->evaporates && share > 0 && !(wall->sticky_species >> s & 1u))
            return BAD_CASE(given->node, "vapour_pressure",
                            "what evaporates must stick too: give the wall's sticking");
        emission->flux[s] = emission->evaporates ? share * wall->sticking * effusion / energy
                            : given->mass_flux.node
                                ? share / dsmc_gas_mean_mass(gas, surface->fractions)
                                : share;
        density += emission->evaporates ? share / energy : emission->flux[s] / effusion;
    }
    return dsmc_signal_constant(arena, density * emission->amount.highest, &surface->amount);
}

static Status read_wall(DsmcConditions *conditions, Arena *arena, size_t surface) {
    DsmcCondition *condition = &conditions->surfaces[surface];
    const DsmcWallSettings *settings = condition->wall;
    DsmcWall *wall = &conditions->walls[surface];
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
    *wall = (DsmcWall){.accommodation = (float)settings->accommodation,
                       .energy_accommodation = (float)settings->energy_accommodation,
                       .axis = temperature->axis,
                       .first_knot = (int)conditions->knot_count,
                       .knot_count = (int)temperature->place_count};
    TRY(read_sticking(conditions->gas, &settings->sticking, wall));
    if (settings->emission.node)
        TRY(read_emission(conditions->gas, arena, wall, condition));
    conditions->walls_exchange_mass |= wall->sticky_species || dsmc_emits(condition);
    conditions->knot_count += temperature->place_count;
    conditions->walls_vary |= dsmc_signal_varies(temperature);
    for (int a = 0; a < 3; a++)
        conditions->walls_vary |= dsmc_signal_varies(&condition->velocity[a]);
    return OK;
}

static Status read_sides(DsmcConditions *conditions, Arena *arena, const DsmcSettings *settings) {
    const DsmcBoundarySettings *sides[DSMC_SIDE_COUNT] = {0};
    TRY(find_sides(conditions, settings, sides));
    for (int side = 0; side < DSMC_SIDE_COUNT; side++) {
        DsmcCondition *surface = &conditions->surfaces[side];
        conditions->count_varies |= side_is_open(conditions->sides[side]);
        if (!sides[side])
            continue;
        if (sides[side]->reservoir.node)
            TRY(read_reservoir(conditions, arena, &sides[side]->reservoir, surface));
        if (sides[side]->pressure.node)
            TRY(read_pressure_side(conditions, arena, sides[side], surface));
        if (sides[side]->wall.node)
            surface->wall = &sides[side]->wall;
    }
    return OK;
}

static Status check_body_force(DsmcConditions *conditions, const DsmcSettings *settings) {
    const Vector *force = &settings->body_force;
    if (conditions->grid->cells.axisymmetric && (force->at[1] != 0 || force->at[2] != 0))
        return BAD_CASE(settings->node, "body_force",
                        "in an axisymmetric case the force must be along x");
    return check_components(conditions, settings->node, "body_force", (size_t)force->count);
}

// No gas can cross the axis, so a stream that would is most likely meant as an angle of attack.
static void warn_of_incidence(const DsmcConditions *conditions, const DsmcSettings *settings) {
    if (!conditions->grid->cells.axisymmetric || conditions->grid->origin[1] > 0)
        return;
    for (size_t k = 0; k < settings->boundaries.count; k++) {
        const DsmcBoundarySettings *given = &settings->boundaries.items[k];
        const int side = dsmc_side_named(given->node->key);
        const DsmcSignal *radial = &conditions->surfaces[side].velocity[1];
        if (side < 2 && given->reservoir.node && (radial->lowest != 0 || radial->highest != 0))
            node_warning(given->reservoir.node, "velocity",
                         "y is the radius, so this stream spreads from the axis or closes on it. "
                         "An angle of attack needs a 3-D case.");
    }
}

Status dsmc_conditions_read(Arena *arena, const DsmcSettings *settings, const DsmcGas *gas,
                            const DsmcGrid *grid, DsmcConditions *conditions) {
    *conditions = (DsmcConditions){
        gas, grid, .surface_count = DSMC_SIDE_COUNT + settings->solids.count,
        .region_count = 1 + settings->initial.regions.count, .moves_in_z = grid->dimensions == 3};
    TRY_ALLOCATE(arena, conditions->surfaces, conditions->surface_count + conditions->region_count);
    TRY_ALLOCATE(arena, conditions->walls, conditions->surface_count);
    conditions->regions = conditions->surfaces + conditions->surface_count;
    for (size_t k = 0; k < settings->solids.count; k++)
        conditions->surfaces[DSMC_SIDE_COUNT + k].wall = &settings->solids.items[k].wall;
    TRY(check_body_force(conditions, settings));
    TRY(read_initial(conditions, arena, &settings->initial));
    TRY(read_sides(conditions, arena, settings));
    warn_of_incidence(conditions, settings);
    TRY(choose_temperature(conditions, arena, settings));
    for (size_t k = 0; k < conditions->surface_count; k++) {
        DsmcCondition *surface = &conditions->surfaces[k];
        if (surface->wall)
            TRY(read_wall(conditions, arena, k));
        if (surface->follows_gas)
            TRY(dsmc_signal_constant(arena, conditions->scales.temperature, &surface->temperature));
    }
    conditions->count_varies |= conditions->walls_exchange_mass || grid->has_weights;
    return choose_scales(conditions, settings);
}
