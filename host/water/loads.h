// The loads on structures, as ASCE 7 chapter 6 and FEMA P-646 use them. A model says what acts on
// each after every step. It is averaged over a stated time, and its peaks are kept.
#pragma once

#include "water/load_results.h"
#include "water/moving_mean.h"
#include "water/settings.h"

typedef struct {
    const Node *node;
    double averaging, start;
} LoadSettings;

extern const Setting load_settings[];

// What acts on a structure, in SI: an array of these, and then any pressures by face and height.
// In a slice all is for a metre's width.
enum {
    LOAD_FORCE = 0,         // x, y and z
    LOAD_MOMENT = 3,        // the same, about the middle of its base
    LOAD_FOOT_PRESSURE = 6, // the mean along the foot of its outer walls
    LOAD_PRESSURES
};

static inline size_t load_size(LoadProfile profile) {
    return LOAD_PRESSURES + profile.faces * profile.heights;
}

typedef struct {
    const LoadSettings *settings;
    const WaterSettings *scene;
    const WaterStructures *structures;
    LoadProfile profile;
    double default_averaging;
    bool on_sphere; // the shapes are then in degrees
    Axis *time;
} LoadPlan;

typedef struct {
    LoadPlan plan;
    MovingMean mean;
    double *now;   // for the model to fill: a load for each structure
    double *peaks; // for each structure, those of load_results.h
    LoadResults results;
} WaterLoads;

// Warns of settings that have no effect, or that do not fit a run with this end.
void water_loads_check(const LoadSettings *settings, const WaterSolids *solids, double end);
Status water_loads_declare(Results *results, const LoadPlan *plan, WaterLoads *loads);

// Each of these takes `now`: as the load until this time, or as that of the step that ends then.
void water_loads_start(WaterLoads *loads, double time);
void water_loads_track(WaterLoads *loads, double time);

// Raises PEAK_DEPTH, PEAK_SPEED or PEAK_MOMENTUM_FLUX of a structure, unless that is -1, to the
// greatest at one place beside it. It counts for the next water_loads_store_peaks.
void water_loads_note_flow(WaterLoads *loads, int32_t structure, size_t peak, double value);

// What is kept of a structure, as load_results.h lists it.
double *water_loads_peaks(const WaterLoads *loads, size_t structure);

// These fill the variables: those in time, and the rest.
void water_loads_store_series(const WaterLoads *loads);
void water_loads_store_peaks(WaterLoads *loads);

// False for a checkpoint that has only the buildings' peak forces. Start the loads again then.
bool water_loads_checkpoint(WaterLoads *loads, Checkpoint *checkpoint);
