// The case of a dispersion run. Models plume and puff take the same keys.
#pragma once

#include "air/flow/probes.h"

typedef LIST_OF(double) Numbers;

typedef struct {
    const Node *node;
    double fraction;
} BranchSettings;

typedef struct {
    const Node *node;
    double rate, yield;
} ProductSettings;

typedef struct {
    const Node *node;
    const char *unit;
    double half_life, deposition_velocity;
    LIST_OF(BranchSettings) decays_to;
    LIST_OF(ProductSettings) converts_to;
    struct WashoutSettings {
        const Node *node;
        double coefficient, exponent;
    } washout;
    struct SizeSettings {
        const Node *node;
        double diameter, geometric_deviation, density;
    } size;
    struct DoseSettings {
        const Node *node;
        double air, ground;
    } dose;
} SpeciesSettings;

typedef struct {
    const Node *node;
    const char *file, *from;
    const Node *rate;
} TimetableSettings;

typedef struct {
    const Node *node;
    Numbers hour, weekday, month;
    double utc_offset;
} FactorSettings;

typedef struct {
    const Node *node;
    const char *name, *group;
    Place at;
    struct LineSettings {
        const Node *node;
        Place from, to;
    } line;
    struct AreaSettings {
        const Node *node;
        Place min, max;
        double height;
    } area;
    struct VolumeSettings {
        const Node *node;
        Place min, max;
    } volume;
    const char *file;
    Vector spread;
    struct StackSettings {
        const Node *node;
        double diameter, exit_speed, temperature;
    } stack;
    const Node *rate, *amount;
    LIST_OF(TimetableSettings) timetable;
    const char *start, *end;
    FactorSettings factors;
} SourceSettings;

typedef enum {
    DIFFUSIVITY_SIMILARITY,
    DIFFUSIVITY_PASQUILL_GIFFORD,
    DIFFUSIVITY_SIGMA_THETA,
    DIFFUSIVITY_CONSTANT
} DiffusivityKind;

typedef struct {
    const Node *node;
    int scheme;
    struct DiffusivitySettings {
        const Node *node;
        int kind;
        double horizontal, vertical;
    } diffusivity;
    bool meander;
} TurbulenceSettings;

typedef struct {
    const Node *node;
    double average;
    LIST_OF(int64_t) highest;
    Numbers percentiles;
    const Node *limits;
} StatisticSettings;

typedef struct {
    const Node *node;
    Vector min, max;
    double spacing;
} NestSettings;

typedef struct {
    const Node *node;
    LIST_OF(const char *) species;
} SumSettings;

typedef struct {
    const Node *node;
    double every, particles_every;
    Numbers heights, averages;
    LIST_OF(StatisticSettings) statistics;
    LIST_OF(NestSettings) nests;
    LIST_OF(SumSettings) sums;
} DispersionOutputSettings;

typedef struct {
    const Node *node;
    CommonSettings common;
    FlowSettings flow;
    TurbulenceSettings turbulence;
    LIST_OF(SpeciesSettings) species;
    LIST_OF(SourceSettings) sources;
    int64_t particles;
    struct PuffSettings {
        const Node *node;
        int64_t children, pieces;
        bool merge;
    } puffs;
    struct DispersionTimeSettings {
        const Node *node;
        PeriodSettings period;
        double step, refine;
    } time;
    AirProbeSettings probes;
    DispersionOutputSettings output;
} DispersionSettings;

extern const Setting dispersion_settings[], species_settings[], source_settings[];

// Refuses a name that cannot be part of the name of a result. `kind` is such as "species".
Status check_result_name(const Node *node, const char *kind);
