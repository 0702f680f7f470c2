// A species is a variable soft sphere (Koura and Matsumoto 1991), whose viscosity grows as T^omega.
// Its diameter follows from its viscosity by the first Chapman-Enskog approximation, and collision
// rates are means over a Maxwellian (Bird 1994). For hard spheres the mean free path is that of
// Muramatsu (1994, equation 2.2).
#include "models/dsmc/gas.h"

#include <string.h>
#include <strings.h>

#include "base/text.h"

#define STANDARD_TEMPERATURE 273.15
// A harmonic oscillator holds 5% of a diatomic gas's energy at its quantum over this.
#define QUANTA_IN_HEAT 3.3
// Entropy favours the fragments, so a thin gas breaks up at about its bond over this.
#define BONDS_IN_HEAT 25

typedef struct {
    const char *name, *formula;
    double mass, viscosity, omega, alpha, rotational_degrees;
    double vibration,
        bond; // over k: a quantum, and the energy to break a molecule or ionise an atom
} NamedGas;

// The values customary in DSMC, with the viscosity at the standard temperature.
static const NamedGas named_gases[] = {
    {"helium", "He", 6.65e-27, 1.865e-5, 0.66, 1.26, 0, 0, 285300},
    {"neon", "Ne", 33.5e-27, 2.975e-5, 0.66, 1.31, 0, 0, 250200},
    {"argon", "Ar", 66.3e-27, 2.117e-5, 0.81, 1.40, 0, 0, 182900},
    {"krypton", "Kr", 139.1e-27, 2.328e-5, 0.80, 1.32, 0, 0, 162500},
    {"xenon", "Xe", 218e-27, 2.107e-5, 0.85, 1.44, 0, 0, 140800},
    {"hydrogen", "H2", 3.34e-27, 0.845e-5, 0.67, 1.35, 2, 6159, 52000},
    {"nitrogen", "N2", 46.5e-27, 1.656e-5, 0.74, 1.36, 2, 3371, 113500},
    {"oxygen", "O2", 53.12e-27, 1.919e-5, 0.77, 1.40, 2, 2256, 59500},
    {"carbon_monoxide", "CO", 46.5e-27, 1.635e-5, 0.73, 1.49, 2, 3103, 129000},
    {"nitric_oxide", "NO", 49.88e-27, 1.774e-5, 0.79, 1.41, 2, 2719, 75500},
    {"air", "air", 48.1e-27, 1.719e-5, 0.77, 1.37, 2, 3100, 59500},
};

// Fills in what the case leaves out from the gas of that name. With a mass, any name will do.
// A molecule that is not known is taken to vibrate and react as air does.
static Status complete(DsmcGasSpecies *species, DsmcMoleculeSettings *molecule) {
    const char *name = species->name;
    const NamedGas *air = &named_gases[COUNT_OF(named_gases) - 1];
    bool is_molecule = molecule->rotational_degrees > 0;
    species->vibration = is_molecule ? air->vibration / QUANTA_IN_HEAT : INFINITY;
    species->reaction = is_molecule ? air->bond / BONDS_IN_HEAT : INFINITY;
    Suggestion suggestion = {.typed = name};
    for (const NamedGas *gas = named_gases; gas < named_gases + COUNT_OF(named_gases); gas++) {
        suggestion_consider(&suggestion, gas->name);
        if (strcasecmp(name, gas->name) != 0 && strcasecmp(name, gas->formula) != 0)
            continue;
        species->vibration = gas->vibration > 0 ? gas->vibration / QUANTA_IN_HEAT : INFINITY;
        species->reaction = gas->bond / BONDS_IN_HEAT;
        molecule->mass = isnan(molecule->mass) ? gas->mass : molecule->mass;
        molecule->omega = isnan(molecule->omega) ? gas->omega : molecule->omega;
        molecule->alpha = isnan(molecule->alpha) ? gas->alpha : molecule->alpha;
        if (isnan(molecule->rotational_degrees))
            molecule->rotational_degrees = gas->rotational_degrees;
        if (isnan(molecule->viscosity) && isnan(molecule->diameter))
            molecule->viscosity =
                gas->viscosity *
                pow(molecule->reference_temperature / STANDARD_TEMPERATURE, gas->omega);
        return OK;
    }
    if (!isnan(molecule->mass))
        return OK;
    if (!*name)
        return BAD_CASE(molecule->node, NULL, "gas needs a species, a mixture or a mass");
    return BAD_CASE(molecule->node, "species", "there is no gas \"%s\" %s; any other needs a mass",
                    name, suggestion_advice(&suggestion));
}

// The first Chapman-Enskog approximation. For hard spheres the exact viscosity is known, and used.
static double diameter_from_viscosity(const DsmcGasSpecies *species, double viscosity,
                                      double temperature) {
    double alpha = species->alpha, omega = species->omega;
    double correction = omega == 0.5 && alpha == 1 ? 1.016034 : 1;
    return sqrt(correction * 5 * (alpha + 1) * (alpha + 2) *
                sqrt(species->mass * DSMC_BOLTZMANN * temperature / M_PI) /
                (4 * alpha * (5 - 2 * omega) * (7 - 2 * omega) * viscosity));
}

static DsmcCollisionModel fullest_model(const DsmcMoleculeSettings *molecule) {
    return isnan(molecule->omega)   ? DSMC_COLLISIONS_HARD_SPHERE
           : isnan(molecule->alpha) ? DSMC_COLLISIONS_VHS
                                    : DSMC_COLLISIONS_VSS;
}

static Status make_species(const DsmcMoleculeSettings *molecule, DsmcGasSpecies *species) {
    const DsmcCollisionModel collisions = species->collisions;
    const Node *node = molecule->node;
    double degrees = molecule->rotational_degrees, temperature = molecule->reference_temperature;
    if (!isnan(degrees) && degrees != 0 && degrees != 2)
        return BAD_CASE(node, "rotational_degrees", "rotational_degrees must be 0 or 2");
    if (degrees != 2 && !isnan(molecule->rotational_collisions))
        return BAD_CASE(node, "rotational_collisions",
                        "rotational_collisions needs rotational_degrees: 2");
    if (!isnan(molecule->alpha) && isnan(molecule->omega))
        return BAD_CASE(node, "alpha", "alpha needs the gas's omega too");
    if (degrees == 2)
        species->relaxation =
            1 / (isnan(molecule->rotational_collisions) ? 5 : molecule->rotational_collisions);
    species->mass = molecule->mass;
    species->omega = collisions == DSMC_COLLISIONS_VHS || collisions == DSMC_COLLISIONS_VSS
                         ? molecule->omega
                         : 0.5;
    species->alpha = collisions == DSMC_COLLISIONS_VSS ? molecule->alpha : 1;
    if (collisions == DSMC_COLLISIONS_NONE)
        return OK;
    if (isnan(species->omega) || isnan(species->alpha))
        return BAD_CASE(node, NULL, "these collisions need the gas's %s",
                        isnan(species->omega) ? "omega" : "alpha");
    if (isnan(molecule->diameter) == isnan(molecule->viscosity))
        return BAD_CASE(node, NULL, "give the gas either a diameter or a viscosity");
    species->diameter = isnan(molecule->diameter)
                            ? diameter_from_viscosity(species, molecule->viscosity, temperature)
                            : molecule->diameter;
    species->diameter *= pow(temperature / STANDARD_TEMPERATURE, (species->omega - 0.5) / 2);
    return OK;
}

static Status normalise(const Node *owner, const char *key, int count, double *fractions) {
    double total = 0;
    for (int s = 0; s < count; s++)
        total += fractions[s];
    if (fabs(total - 1) > 0.0101)
        return BAD_CASE(owner, key, "the fractions add up to %g, not 1", total);
    for (int s = 0; s < count; s++)
        fractions[s] /= total;
    return OK;
}

static Status check_mixture(const DsmcGasSettings *settings) {
    if (settings->mixture.count > DSMC_MAX_SPECIES)
        return BAD_CASE(settings->node, "mixture", "a mixture has at most %d species",
                        DSMC_MAX_SPECIES);
    for (size_t k = 0; k < settings->node->count; k++) {
        const Node *member = &settings->node->children[k];
        if (strcmp(member->key, "mixture") != 0 && strcmp(member->key, "collisions") != 0)
            return BAD_CASE(member, NULL, "%s cannot stand beside mixture", member->key);
    }
    for (size_t s = 0; s < settings->mixture.count; s++) {
        const Node *node = settings->mixture.items[s].node; // it starts the names of results
        TRY(solid_check_name(&(SolidSettings){.node = node, .name = node->key}));
    }
    return OK;
}

static void find_mean_rates(DsmcGas *gas) {
    for (int s = 0; s < gas->count; s++)
        for (int other = 0; other < gas->count; other++) {
            DsmcGasPair pair = dsmc_gas_pair(gas, s, other);
            gas->mean_rates[s][other] =
                pair.coefficient * M_2_SQRTPI * tgamma(2.5 - pair.omega) *
                pow(2 * DSMC_BOLTZMANN * STANDARD_TEMPERATURE / pair.reduced_mass, 1 - pair.omega);
        }
}

Status dsmc_gas_read(const DsmcGasSettings *settings, DsmcGas *gas) {
    const DsmcComponentSettings *mixture = settings->mixture.count ? settings->mixture.items : NULL;
    if (mixture)
        TRY(check_mixture(settings));
    *gas = (DsmcGas){.count = mixture ? (int)settings->mixture.count : 1};
    int commonest = 0;
    for (int s = 0; s < gas->count; s++) {
        DsmcGasSpecies *species = &gas->species[s];
        DsmcMoleculeSettings molecule = mixture ? mixture[s].molecule : settings->molecule;
        const char *name = mixture ? mixture[s].node->key : settings->species;
        species->name = name ? name : "";
        gas->fractions[s] = mixture ? mixture[s].fraction : 1;
        if (isnan(molecule.reference_temperature))
            molecule.reference_temperature = STANDARD_TEMPERATURE;
        TRY(complete(species, &molecule));
        species->collisions = settings->collisions >= 0 ? (DsmcCollisionModel)settings->collisions
                                                        : fullest_model(&molecule);
        TRY(make_species(&molecule, species));
        gas->rotates |= species->relaxation > 0;
        commonest = gas->fractions[s] > gas->fractions[commonest] ? s : commonest;
    }
    gas->collisions = gas->species[commonest].collisions;
    gas->collides = gas->collisions != DSMC_COLLISIONS_NONE;
    find_mean_rates(gas);
    return normalise(settings->node, "mixture", gas->count, gas->fractions);
}

Status dsmc_gas_find_species(const DsmcGas *gas, const Node *node, const char *key,
                             const char *name, int *species) {
    Suggestion suggestion = {.typed = name};
    for (*species = 0; *species < gas->count; ++*species) {
        if (strcasecmp(gas->species[*species].name, name) == 0)
            return OK;
        suggestion_consider(&suggestion, gas->species[*species].name);
    }
    return BAD_CASE(node, key, "the gas has no species \"%s\" %s", name,
                    suggestion_advice(&suggestion));
}

Status dsmc_gas_fractions(const DsmcGas *gas, const Node *owner, DsmcFractions given,
                          double *fractions) {
    for (int s = 0; s < gas->count; s++)
        fractions[s] = given.count ? 0 : gas->fractions[s];
    for (size_t k = 0; k < given.count; k++) {
        const Node *node = given.items[k].node;
        int s = 0;
        TRY(dsmc_gas_find_species(gas, node, NULL, node->key, &s));
        fractions[s] = given.items[k].fraction;
    }
    return normalise(owner, "fractions", gas->count, fractions);
}

// The cross-section is pi d^2 (2 k T / (m g^2))^(omega - 1/2) / Gamma(5/2 - omega), with the
// reduced mass m and the means of the two species' d, omega and alpha.
DsmcGasPair dsmc_gas_pair(const DsmcGas *gas, int first, int second) {
    const DsmcGasSpecies *a = &gas->species[first], *b = &gas->species[second];
    double diameter = (a->diameter + b->diameter) / 2, omega = (a->omega + b->omega) / 2;
    double mass = a->mass * b->mass / (a->mass + b->mass);
    return (DsmcGasPair){M_PI * diameter * diameter / tgamma(2.5 - omega) *
                             pow(2 * DSMC_BOLTZMANN * STANDARD_TEMPERATURE / mass, omega - 0.5),
                         omega, (a->alpha + b->alpha) / 2, mass};
}

DsmcFreeFlight dsmc_gas_free_flight(const DsmcGas *gas, const double *fractions,
                                    double number_density, double temperature) {
    DsmcFreeFlight shortest = {INFINITY, INFINITY};
    for (int s = 0; s < gas->count; s++) {
        double rate = 0;
        for (int other = 0; other < gas->count; other++) {
            double omega = (gas->species[s].omega + gas->species[other].omega) / 2;
            rate += number_density * fractions[other] * gas->mean_rates[s][other] *
                    pow(temperature / STANDARD_TEMPERATURE, 1 - omega);
        }
        if (fractions[s] == 0 || rate == 0)
            continue;
        double mean_speed = sqrt(8 * DSMC_BOLTZMANN * temperature / (M_PI * gas->species[s].mass));
        shortest.time = fmin(shortest.time, 1 / rate);
        shortest.length = fmin(shortest.length, mean_speed / rate);
    }
    return shortest;
}

double dsmc_gas_mean_mass(const DsmcGas *gas, const double *fractions) {
    double number = 0, mass = 0;
    for (int s = 0; s < gas->count; s++)
        number += fractions[s], mass += fractions[s] * gas->species[s].mass;
    return mass / number;
}

double dsmc_gas_heat_ratio(const DsmcGas *gas, const double *fractions) {
    double number = 0, degrees = 0;
    for (int s = 0; s < gas->count; s++)
        number += fractions[s], degrees += fractions[s] * (gas->species[s].relaxation > 0 ? 5 : 3);
    return 1 + 2 * number / degrees;
}
