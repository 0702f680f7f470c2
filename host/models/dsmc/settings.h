// The keys of a dsmc case.
#pragma once

#include "geo/shapes.h"
#include "model/model.h"
#include "record/probes.h"

typedef LIST_OF(double) DsmcNumbers;

typedef struct {
    const Node *node;
    double mean;
    DsmcNumbers values, times, x, y, z;
    const char *file, *column;
    double amplitude, period, phase;
} DsmcSignalSettings;

typedef LIST_OF(DsmcSignalSettings) DsmcVectorSignalSettings;

typedef struct {
    const Node *node;
    double mass, diameter, viscosity, reference_temperature, omega, alpha;
    double rotational_degrees, rotational_collisions;
} DsmcMoleculeSettings;

typedef struct {
    const Node *node;
    double fraction;
    DsmcMoleculeSettings molecule;
} DsmcComponentSettings;

typedef enum {
    DSMC_COLLISIONS_HARD_SPHERE,
    DSMC_COLLISIONS_VHS,
    DSMC_COLLISIONS_VSS,
    DSMC_COLLISIONS_NONE
} DsmcCollisionModel;

typedef struct {
    const Node *node;
    const char *species;
    LIST_OF(DsmcComponentSettings) mixture;
    DsmcMoleculeSettings molecule;
    int collisions;
} DsmcGasSettings;

typedef struct {
    const Node *node;
    double fraction;
} DsmcFractionSettings;

typedef LIST_OF(DsmcFractionSettings) DsmcFractions;

typedef struct {
    const Node *node;
    double number_density, pressure, temperature, rotational_temperature;
    Vector velocity;
    DsmcFractions fractions;
} DsmcInitialSettings;

typedef struct {
    const Node *node;
    DsmcSignalSettings temperature;
    DsmcVectorSignalSettings velocity;
    double accommodation;
} DsmcWallSettings;

typedef struct {
    const Node *node;
    DsmcSignalSettings number_density, pressure, temperature;
    DsmcVectorSignalSettings velocity;
    DsmcFractions fractions;
} DsmcReservoirSettings;

typedef struct {
    const Node *node;
    int kind; // a DsmcSideKind
    DsmcWallSettings wall;
    DsmcReservoirSettings reservoir;
} DsmcBoundarySettings;

typedef struct {
    const Node *node;
    SolidSettings solid;
    DsmcWallSettings wall;
    double spin;
} DsmcSolidSettings;

typedef struct {
    const Node *node;
    CommonSettings common;
    DsmcGasSettings gas;
    BoxSettings domain;
    struct DsmcGridSettings {
        const Node *node;
        Vector cells, stretch;
    } grid;
    DsmcInitialSettings initial;
    LIST_OF(DsmcBoundarySettings) boundaries;
    LIST_OF(DsmcSolidSettings) solids;
    Vector body_force;
    double particles_per_cell;
    int64_t ensembles;
    struct DsmcTimeSettings {
        const Node *node;
        double duration, step, average_from;
    } time;
    ProbeSettings probes;
    struct DsmcOutputSettings {
        const Node *node;
        double every, particles_every;
    } output;
} DsmcSettings;

extern const Setting dsmc_settings[];
