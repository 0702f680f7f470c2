// The keys of a `flood` case.
#pragma once

#include "model/model.h"
#include "record/probes.h"
#include "water/earthquake/earthquake.h"
#include "water/friction.h"
#include "water/loads.h"
#include "water/sections.h"
#include "water/settings.h"
#include "water/sph/problem.h"
#include "water/walls.h"

typedef struct {
    const Node *node;
    Place min, max;
    const char *spacing; // a length or an angle
} FloodGridSettings;

typedef struct {
    const Node *node;
    Place min, max;
    double spacing, turn;
    const char *start; // a time, or auto
    double end, roughness;
    SphNumerics numerics;
} FloodZoneSettings;

typedef struct {
    const Node *node;
    double courant;
} FloodNumericsSettings;

typedef struct {
    const Node *node;
    double duration;
} FloodTimeSettings;

typedef struct {
    const Node *node;
    double every, arrival_rise, wet_depth;
} FloodOutputSettings;

typedef struct {
    const Node *node;
    CommonSettings common;
    FloodGridSettings grid;
    LIST_OF(FloodGridSettings) nests;
    LIST_OF(FloodZoneSettings) zones;
    WaterSettings scene;
    EarthquakeSettings earthquake;
    FrictionSettings manning;
    LIST_OF(WallSettings) walls;
    bool coriolis;
    FloodNumericsSettings numerics;
    FloodTimeSettings time;
    ProbeSettings probes;
    LIST_OF(SectionSettings) sections;
    LoadSettings loads;
    FloodOutputSettings output;
} FloodSettings;

extern const Setting flood_settings[];
