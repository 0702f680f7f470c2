// What a lattice case says. Lengths are in links, and times in steps.
#pragma once

#include "geo/shapes.h"
#include "lattice/grid.h"
#include "model/model.h"

#define ROW_SPACING 0.8660254037844386 // sqrt(3)/2

typedef enum { REGION_EVERYWHERE, REGION_TOP, REGION_BOTTOM, REGION_HALVES } ForcedRegion;
enum { INTERACTION_FIVE, INTERACTION_MINIMAL };
enum { AXES_ONE, AXES_ALL };
enum { SOLID_DARK, SOLID_LIGHT };

typedef struct {
    const Node *node;
    const char *file;
    int solid;
} PictureSettings;

typedef struct {
    SolidSettings common;
    PictureSettings picture;
} ObstacleSettings;

typedef struct {
    const Node *node;
    double speed;
} WaveSettings;

typedef struct {
    const Node *node;
    struct UniformFlowSettings {
        const Node *node;
        Vector velocity;
    } flow;
    WaveSettings shear_wave, sound_wave;
    struct DropSettings {
        const Node *node;
        double radius, density;
        Vector centre;
    } drop;
    struct SlabSettings {
        const Node *node;
        double thickness, density;
    } slab;
} InitialSettings;

typedef struct {
    const Node *node;
    CommonSettings common;
    int rules;
    Vector size;
    double density;
    InitialSettings initial;
    struct InteractionSettings {
        const Node *node;
        int64_t range;
        int rules, axes;
    } interaction;
    struct SideSettings {
        const Node *node;
        int x_min, x_max, y_min, y_max;
    } boundaries;
    LIST_OF(ObstacleSettings) solids;
    struct ForcingSettings {
        const Node *node;
        int region;
        double rate, direction;
        int64_t rows;
    } forcing;
    struct StepSettings {
        const Node *node;
        int64_t steps, settle;
    } time;
    struct RecordSettings {
        const Node *node;
        int64_t every, average;
        Vector block;
    } output;
} LatticeSettings;

extern const Setting lattice_settings[];

// Refuses settings that do not go together, and fills in the default block.
Status lattice_check_settings(LatticeSettings *settings);
