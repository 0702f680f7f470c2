// The species of a case, and what kinetic theory says about them. All is in SI units.
#pragma once

#include "dsmc/molecule.h"
#include "models/dsmc/settings.h"

#define DSMC_BOLTZMANN 1.380649e-23

typedef struct {
    const char *name;
    double mass, diameter, omega, alpha; // the diameter is that at 273.15 K
    double relaxation;
    DsmcCollisionModel collisions;
    double vibration, reaction; // the temperatures above which these, which are absent, matter
} DsmcGasSpecies;

typedef struct {
    DsmcGasSpecies species[DSMC_MAX_SPECIES];
    double fractions[DSMC_MAX_SPECIES];
    int count;
    bool collides, rotates;
    DsmcCollisionModel collisions; // of the commonest species
    // Mean cross-section times relative speed, at 273.15 K.
    double mean_rates[DSMC_MAX_SPECIES][DSMC_MAX_SPECIES];
} DsmcGas;

// Cross-section times relative speed g is coefficient * g^(2 - 2 omega).
typedef struct {
    double coefficient, omega, alpha, reduced_mass;
} DsmcGasPair;

// Of the species that collides most often, and of that with the shortest path.
typedef struct {
    double time, length;
} DsmcFreeFlight;

Status dsmc_gas_read(const DsmcGasSettings *settings, DsmcGas *gas);
Status dsmc_gas_find_species(const DsmcGas *gas, const Node *node, const char *key,
                             const char *name, int *species);
// The shares of the species: those given, or else the mixture's.
Status dsmc_gas_fractions(const DsmcGas *gas, const Node *owner, DsmcFractions given,
                          double *fractions);
DsmcGasPair dsmc_gas_pair(const DsmcGas *gas, int first, int second);
DsmcFreeFlight dsmc_gas_free_flight(const DsmcGas *gas, const double *fractions,
                                    double number_density, double temperature);
// Of a gas with these shares of the species, or these numbers of them.
double dsmc_gas_mean_mass(const DsmcGas *gas, const double *fractions);
double dsmc_gas_heat_ratio(const DsmcGas *gas, const double *fractions);
