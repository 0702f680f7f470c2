// The keys of a dsmc case.
#pragma once

#include "case/table_format.h"
#include "geo/shapes.h"
#include "model/model.h"
#include "record/probes.h"

typedef LIST_OF(double) DsmcNumbers;

typedef struct {
    const Node *node;
    double mean;
    DsmcNumbers values, times, x, y, z;
    const char *file, *column;
    TableFormat format;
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
} DsmcStateSettings;

typedef struct {
    const Node *node;
    ShapeSettings shape;
    DsmcStateSettings state;
} DsmcRegionSettings;

typedef struct {
    const Node *node;
    DsmcStateSettings state;
    LIST_OF(DsmcRegionSettings) regions;
} DsmcInitialSettings;

typedef LIST_OF(const char *) DsmcNames;

typedef struct {
    const Node *node;
    double chance;
    DsmcNames species;
} DsmcStickingSettings;

typedef struct {
    const Node *node;
    DsmcSignalSettings flux, mass_flux, vapour_pressure;
    DsmcFractions fractions;
} DsmcEmissionSettings;

typedef struct {
    const Node *node;
    int kind;
    DsmcSignalSettings reference;
} DsmcHeatTransferSettings;

typedef struct {
    const Node *node;
    DsmcSignalSettings temperature;
    DsmcVectorSignalSettings velocity;
    double accommodation, energy_accommodation;
    DsmcStickingSettings sticking;
    DsmcEmissionSettings emission;
    DsmcHeatTransferSettings heat_transfer;
} DsmcWallSettings;

typedef struct {
    const Node *node;
    DsmcSignalSettings number_density, pressure, temperature;
    DsmcVectorSignalSettings velocity;
    DsmcFractions fractions;
} DsmcReservoirSettings;

enum { DSMC_AXIS_CHOICE = 3 };

typedef struct {
    const Node *node;
    int kind; // a DsmcSideKind, or DSMC_AXIS_CHOICE
    DsmcWallSettings wall;
    DsmcReservoirSettings reservoir, pressure; // the latter has no density or velocity
    DsmcSignalSettings temperature;            // these two may stand beside `pressure`
    DsmcFractions fractions;
} DsmcBoundarySettings;

typedef struct {
    const Node *node;
    SolidSettings solid;
    DsmcWallSettings wall;
    double spin;
    Vector about;
} DsmcSolidSettings;

typedef struct {
    const Node *node;
    DsmcNames at;
    DsmcNumbers x, y, z;
    double ratio;
} DsmcGatherSettings;

enum { DSMC_PARTNERS_NEAR, DSMC_PARTNERS_ANY };

typedef struct {
    const Node *node;
    CommonSettings common;
    DsmcGasSettings gas;
    BoxSettings domain;
    bool axisymmetric, radial_weights;
    struct DsmcGridSettings {
        const Node *node;
        Vector cells, stretch;
        DsmcGatherSettings gather;
        int partners;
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
