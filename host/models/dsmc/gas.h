// The species of a case, and what kinetic theory says about them. All is in SI units.
#pragma once

#include "dsmc/molecule.h"
#include "models/dsmc/settings.h"

#define BOLTZMANN 1.380649e-23

typedef struct {
    const char *name;
    double mass, diameter, omega, alpha; // the diameter is that at 273.15 K
    double relaxation;
} GasSpecies;

typedef struct {
    GasSpecies species[MAX_SPECIES];
    double fractions[MAX_SPECIES];
    int count;
    bool collides, rotates;
    Collisions collisions;
} Gas;

// Cross-section times relative speed g is coefficient * g^(2 - 2 omega).
typedef struct {
    double coefficient, omega, alpha, reduced_mass;
} GasPair;

// Of the species that collides most often, and of that with the shortest path.
typedef struct {
    double time, length;
} FreeFlight;

Status gas_read(const GasSettings *settings, Gas *gas);
// The shares of the species: those given, or else the mixture's.
Status gas_fractions(const Gas *gas, const Node *owner, Fractions given, double *fractions);
GasPair gas_pair(const Gas *gas, int first, int second);
FreeFlight gas_free_flight(const Gas *gas, const double *fractions, double number_density,
                           double temperature);
