// What a lattice case says. Lengths are in links, and times in steps.
#pragma once

#include "geo/shapes.h"
#include "lattice/grid.h"
#include "model/model.h"
#include "record/probes.h"

#define LATTICE_ROW_SPACING 0.8660254037844386 // sqrt(3)/2

typedef enum {
    LATTICE_REGION_EVERYWHERE,
    LATTICE_REGION_TOP,
    LATTICE_REGION_BOTTOM,
    LATTICE_REGION_HALVES
} LatticeForcedRegion;
enum { LATTICE_INTERACTION_FIVE, LATTICE_INTERACTION_MINIMAL };
enum { LATTICE_AXES_ONE, LATTICE_AXES_ALL };
enum { LATTICE_FORCING_MIRROR, LATTICE_FORCING_REPORT };
enum { LATTICE_SOLID_DARK, LATTICE_SOLID_LIGHT };

typedef struct {
    const Node *node;
    const char *file;
    int solid;
} LatticePictureSettings;

typedef struct {
    SolidSettings common;
    LatticePictureSettings picture;
} LatticeObstacleSettings;

typedef struct {
    const Node *node;
    double speed;
} LatticeWaveSettings;

typedef struct {
    const Node *node;
    struct LatticeUniformFlowSettings {
        const Node *node;
        Vector velocity;
    } flow;
    LatticeWaveSettings shear_wave, sound_wave;
    struct LatticeDropSettings {
        const Node *node;
        double radius, density;
        Vector centre;
    } drop;
    struct LatticeSlabSettings {
        const Node *node;
        double thickness, density;
    } slab;
    bool exact;
    const char *file;
    double time;
} LatticeInitialSettings;

typedef struct {
    const Node *node;
    CommonSettings common;
    struct LatticeRuleSettings {
        const Node *node;
        int name;
        const char *file;
    } rules;
    Vector size;
    double density;
    LatticeInitialSettings initial;
    struct LatticeInteractionSettings {
        const Node *node;
        int64_t range;
        int rules, axes;
    } interaction;
    struct LatticeSideSettings {
        const Node *node;
        int x_min, x_max, y_min, y_max;
    } boundaries;
    LIST_OF(LatticeObstacleSettings) solids;
    struct LatticeForcingSettings {
        const Node *node;
        int region, rule;
        double rate, direction;
        int64_t rows;
    } forcing;
    struct LatticeStepSettings {
        const Node *node;
        int64_t steps, settle;
    } time;
    ProbeSettings probes;
    struct LatticeRecordSettings {
        const Node *node;
        int64_t every, average;
        Vector block;
        bool channels;
    } output;
} LatticeSettings;

extern const Setting lattice_settings[];

// Refuses settings that do not go together, warns of those without effect, and fills in defaults.
Status lattice_check_settings(LatticeSettings *settings);
