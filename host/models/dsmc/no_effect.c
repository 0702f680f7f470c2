#include "models/dsmc/no_effect.h"

static void warn_of_all(const Node *node, const char *const *keys, const char *why) {
    for (; *keys; keys++)
        warn_no_effect(node, *keys, why);
}

#define KEYS(...) ((const char *const[]){__VA_ARGS__, NULL})

static void judge_molecule(const DsmcMoleculeSettings *given, const DsmcGasSpecies *species) {
    const DsmcCollisionModel collisions = species->collisions;
    const Node *node = given->node;
    if (collisions == DSMC_COLLISIONS_NONE) {
        warn_of_all(node,
                    KEYS("diameter", "viscosity", "reference_temperature", "omega", "alpha",
                         "rotational_collisions"),
                    "the molecules do not collide");
        return;
    }
    if (collisions == DSMC_COLLISIONS_HARD_SPHERE)
        warn_of_all(node, KEYS("omega", "alpha"), "the collisions are hard_sphere");
    else if (collisions == DSMC_COLLISIONS_VHS)
        warn_no_effect(node, "alpha", "the collisions are vhs");
    if (!isnan(given->diameter) && species->omega == 0.5)
        warn_no_effect(node, "reference_temperature",
                       "a hard sphere has the same diameter at every temperature");
    // A named gas's viscosity is taken to that temperature by its own omega, and then back.
    else if (isnan(given->diameter) && isnan(given->viscosity) && isnan(given->omega) &&
             collisions != DSMC_COLLISIONS_HARD_SPHERE)
        warn_no_effect(node, "reference_temperature", "no diameter or viscosity is given at it");
}

static void judge_signal(const DsmcSignalSettings *signal) {
    if (signal->node && signal->amplitude == 0)
        warn_of_all(signal->node, KEYS("period", "phase"), "the amplitude is 0");
}

static void judge_velocity(DsmcVectorSignalSettings velocity) {
    for (size_t a = 0; a < velocity.count; a++)
        judge_signal(&velocity.items[a]);
}

static void judge_wall(const DsmcWallSettings *wall) {
    if (wall->node && wall->accommodation == 0)
        warn_no_effect(wall->node, "energy_accommodation",
                       "with accommodation 0, no reflection is diffuse");
    if (wall->sticking.node && wall->sticking.chance == 0)
        warn_no_effect(wall->sticking.node, "species", "the chance is 0");
    judge_signal(&wall->emission.flux);
    judge_signal(&wall->emission.mass_flux);
    judge_signal(&wall->emission.vapour_pressure);
    judge_signal(&wall->heat_transfer.reference);
    if (wall->node && wall->accommodation == 0 && !wall->emission.node) {
        warn_of_all(wall->node, KEYS("temperature", "velocity"),
                    "with accommodation 0, the wall mirrors every molecule");
        return;
    }
    judge_signal(&wall->temperature);
    judge_velocity(wall->velocity);
}

// Of the initial gas or a reservoir. Returns whether it holds any gas.
static bool judge_state(const Node *node, const DsmcCondition *state, const DsmcGas *gas) {
    bool is_empty = state->amount.highest == 0;
    if (is_empty)
        warn_of_all(node, KEYS("velocity", "fractions", "rotational_temperature"),
                    "the density is 0");
    else if (gas->count == 1)
        warn_no_effect(node, "fractions", "the gas has one species");
    return !is_empty;
}

static void judge_reservoir(const DsmcReservoirSettings *given, const DsmcCondition *state,
                            const DsmcGas *gas) {
    judge_signal(&given->number_density);
    judge_signal(&given->pressure);
    judge_signal(&given->temperature);
    if (judge_state(given->node, state, gas))
        judge_velocity(given->velocity);
}

static bool any_rotates(const DsmcGas *gas, const double *fractions) {
    bool rotates = false;
    for (int s = 0; s < gas->count; s++)
        rotates |= fractions[s] > 0 && gas->species[s].relaxation > 0;
    return rotates;
}

void dsmc_warn_of_no_effect(const DsmcSettings *settings, const DsmcConditions *conditions) {
    const DsmcGas *gas = conditions->gas;
    const DsmcCondition *initial = conditions->regions;
    for (int s = 0; s < gas->count; s++)
        judge_molecule(settings->gas.mixture.count ? &settings->gas.mixture.items[s].molecule
                                                   : &settings->gas.molecule,
                       &gas->species[s]);
    for (size_t k = 0; k < settings->initial.regions.count; k++)
        judge_state(settings->initial.regions.items[k].node, &initial[k + 1], gas);
    if (!settings->axisymmetric)
        warn_no_effect(settings->node, "radial_weights", "the case is not axisymmetric");
    if (!gas->collides)
        warn_no_effect(settings->grid.node, "partners", "the molecules do not collide");
    if (conditions->region_count == 1 && judge_state(settings->initial.node, initial, gas) &&
        !any_rotates(gas, initial->fractions))
        warn_no_effect(settings->initial.node, "rotational_temperature",
                       "no molecule of the initial gas rotates");
    for (size_t k = 0; k < settings->boundaries.count; k++) {
        const DsmcBoundarySettings *side = &settings->boundaries.items[k];
        judge_wall(&side->wall);
        judge_signal(&side->pressure.pressure);
        judge_signal(&side->pressure.temperature);
        judge_signal(&side->temperature);
        if (side->reservoir.node)
            judge_reservoir(&side->reservoir,
                            &conditions->surfaces[dsmc_side_named(side->node->key)], gas);
    }
    for (size_t k = 0; k < settings->solids.count; k++) {
        const DsmcSolidSettings *solid = &settings->solids.items[k];
        judge_wall(&solid->wall);
        if (settings->axisymmetric || !solid->solid.name)
            warn_no_effect(solid->node, "about",
                           solid->solid.name ? "the torque is about the axis"
                                             : "the solid has no name");
        if (solid->wall.accommodation == 0)
            warn_no_effect(solid->node, "spin",
                           "with accommodation 0, the wall mirrors every molecule");
    }
}
