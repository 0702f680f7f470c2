// The keys of an `sph` case.
#pragma once

#include "model/model.h"
#include "record/probes.h"
#include "sph/water.h"
#include "water/settings.h"

enum { SCHEME_INCREMENTAL, SCHEME_SINGLE_SWEEP };

typedef struct {
    const Node *node;
    CommonSettings common;
    double spacing;
    BoxSettings domain;
    WaterSettings scene;
    double viscosity, roughness;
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
    ProbeSettings probes;
    struct SphOutput {
        const Node *node;
        double every, particles_every, arrival_rise;
    } output;
} SphSettings;

extern const Setting sph_settings[];
