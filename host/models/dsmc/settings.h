// The keys of a dsmc case.
#pragma once

#include "geo/shapes.h"
#include "model/model.h"
#include "record/probes.h"

typedef LIST_OF(double) Numbers;

typedef struct {
    const Node *node;
    double mean;
    Numbers values, times, x, y, z;
    const char *file, *column;
    double amplitude, period, phase;
} SignalSettings;

typedef LIST_OF(SignalSettings) VectorSignalSettings;

typedef struct {
    const Node *node;
    double mass, diameter, viscosity, reference_temperature, omega, alpha;
    double rotational_degrees, rotational_collisions;
} MoleculeSettings;

typedef struct {
    const Node *node;
    double fraction;
    MoleculeSettings molecule;
} ComponentSettings;

typedef enum { COLLISIONS_HARD_SPHERE, COLLISIONS_VHS, COLLISIONS_VSS, COLLISIONS_NONE } Collisions;

typedef struct {
    const Node *node;
    const char *species;
    LIST_OF(ComponentSettings) mixture;
    MoleculeSettings molecule;
    int collisions;
} GasSettings;

typedef struct {
    const Node *node;
    double fraction;
} FractionSettings;

typedef LIST_OF(FractionSettings) Fractions;

typedef struct {
    const Node *node;
    double number_density, pressure, temperature, rotational_temperature;
    Vector velocity;
    Fractions fractions;
} InitialSettings;

typedef struct {
    const Node *node;
    SignalSettings temperature;
    VectorSignalSettings velocity;
    double accommodation;
} WallSettings;

typedef struct {
    const Node *node;
    SignalSettings number_density, pressure, temperature;
    VectorSignalSettings velocity;
    Fractions fractions;
} ReservoirSettings;

typedef struct {
    const Node *node;
    int kind; // a SideKind
    WallSettings wall;
    ReservoirSettings reservoir;
} BoundarySettings;

typedef struct {
    const Node *node;
    SolidSettings solid;
    WallSettings wall;
    double spin;
} BodySettings;

typedef struct {
    const Node *node;
    CommonSettings common;
    GasSettings gas;
    BoxSettings domain;
    struct DsmcGridSettings {
        const Node *node;
        Vector cells, stretch;
    } grid;
    InitialSettings initial;
    LIST_OF(BoundarySettings) boundaries;
    LIST_OF(BodySettings) solids;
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
