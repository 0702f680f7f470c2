// An item of `species` in a case.
#pragma once

#include "case/settings.h"

typedef struct {
    const Node *node;
    double fraction;
} DecayBranchSettings;

typedef struct {
    const Node *node;
    double rate, yield;
} ConversionSettings;

typedef struct {
    const Node *node;
    const char *unit;
    double half_life, deposition_velocity;
    LIST_OF(DecayBranchSettings) decays_to;
    LIST_OF(ConversionSettings) converts_to;
    struct WashoutSettings {
        const Node *node;
        double coefficient, exponent;
    } washout;
    struct AerosolSizeSettings {
        const Node *node;
        double diameter, geometric_deviation, density;
    } size;
    struct DoseSettings {
        const Node *node;
        double air, ground;
    } dose;
} AirSpeciesSettings;

extern const Setting air_species_settings[];
