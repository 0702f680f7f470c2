// The species of a case, and what kinetic theory says about them. All is in SI units.
#pragma once

#include "dsmc/molecule.h"
#include "models/dsmc/settings.h"

#define DSMC_BOLTZMANN 1.380649e-23

typedef struct {
    const char *name;
    double mass, diameter, omega, alpha; // the diameter is that at 273.15 K
    double relaxation;
} DsmcGasSpecies;

typedef struct {
    DsmcGasSpecies species[DSMC_MAX_SPECIES];
    double fractions[DSMC_MAX_SPECIES];
    int count;
    bool collides, rotates;
    DsmcCollisionModel collisions;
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
// The shares of the species: those given, or else the mixture's.
Status dsmc_gas_fractions(const DsmcGas *gas, const Node *owner, DsmcFractions given,
                          double *fractions);
DsmcGasPair dsmc_gas_pair(const DsmcGas *gas, int first, int second);
DsmcFreeFlight dsmc_gas_free_flight(const DsmcGas *gas, const double *fractions,
                                    double number_density, double temperature);
