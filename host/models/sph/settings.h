// The keys of an `sph` case.
#pragma once

#include "geo/place.h"
#include "geo/shapes.h"
#include "model/model.h"
#include "sph/water.h"

typedef struct {
    const Node *node;
    double height, crest;
    int towards, theory;
} SolitaryWaveSettings;

typedef struct {
    const Node *node;
    double level;
    SolitaryWaveSettings solitary_wave;
    ShapeSettings shape;
    Vector velocity;
} BodySettings;

typedef struct {
    const Node *node;
    const char *file, *column;
    double scale, start;
} RecordSettings;

enum { DATUM_AUTO, DATUM_STILL_WATER, DATUM_ABSOLUTE };
enum { KIND_WALL, KIND_OPEN, KIND_PERIODIC, KIND_OUTFALL };

typedef struct {
    const Node *node;
    int kind;
    struct WaveSettings {
        const Node *node;
        RecordSettings record;
        int datum;
    } wave;
    struct FlowSettings {
        const Node *node;
        const char *file;
        double start;
    } flow;
    RecordSettings piston;
} SideSettings;

enum { SCHEME_INCREMENTAL, SCHEME_SINGLE_SWEEP };

typedef struct {
    const Node *node;
    CommonSettings common;
    double spacing;
    const char *crs;
    BoxSettings domain;
    TerrainSettings terrain;
    LIST_OF(SolidSettings) solids;
    LIST_OF(BodySettings) water;
    struct SphBoundaries {
        const Node *node;
        SideSettings x_min, x_max, y_min, y_max;
        int z_min, z_max;
    } boundaries;
    double gravity, density, viscosity, roughness;
    struct SphNumerics {
        const Node *node;
        int scheme;
        int64_t sweeps;
        double alpha, courant, smagorinsky, damping;
    } numerics;
    struct SphTime {
        const Node *node;
        double duration, step;
    } time;
    struct SphProbes {
        const Node *node;
        double every;
        LIST_OF(Place) points;
    } probes;
    struct SphOutput {
        const Node *node;
        double every, particles_every, arrival_rise;
    } output;
} SphSettings;

extern const Setting sph_settings[];
