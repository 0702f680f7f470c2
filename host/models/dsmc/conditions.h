// The initial gas, the sides and the surfaces of solids, and the scales that follow from them.
#pragma once

#include "dsmc/world.h"
#include "models/dsmc/gas.h"
#include "models/dsmc/grid.h"
#include "models/dsmc/signal.h"

// What one of the kernels' units is in SI.
typedef struct {
    double length, mass, temperature, speed;
    double density; // the highest of any gas
    double weight;  // molecules that a particle stands for; in a plane, in a metre of depth
} DsmcScales;

// The molecules of each species that leave a unit of a wall's area in a second are `amount` times
// its `flux`. Evaporation is stated for the wall's lowest temperature.
typedef struct {
    DsmcSignal amount;
    double flux[DSMC_MAX_SPECIES];
    bool evaporates;
} DsmcEmission;

// What is known about a region of the initial gas, an opening or a wall.
typedef struct {
    DsmcSignal temperature, velocity[3];
    // Number density, or else pressure. A wall has that of the gas which would return its emission.
    DsmcSignal amount;
    bool by_pressure;
    double fractions[DSMC_MAX_SPECIES];
    double rotational_temperature; // of a region; NaN if it does not differ
    bool follows_gas;              // a pressure side without a temperature or fractions of its own
    double spin_speed;             // of a turning solid's rim
    DsmcEmission emission;
    const DsmcWallSettings *wall; // NULL for anything else
} DsmcCondition;

// Surfaces are numbered as in the kernels: the sides, then the solids. The regions follow them in
// the same array, and the first is all that the others leave.
typedef struct {
    const DsmcGas *gas;
    const DsmcGrid *grid;
    DsmcScales scales;
    DsmcCondition *surfaces, *regions;
    DsmcSideKind sides[DSMC_SIDE_COUNT];
    DsmcWall *walls; // by surface, without what varies in time
    size_t surface_count, region_count, knot_count;
    bool walls_vary, moves_in_z;
    bool walls_exchange_mass, count_varies; // the number of particles
} DsmcConditions;

static inline const DsmcCondition *dsmc_conditions_end(const DsmcConditions *conditions) {
    return conditions->regions + conditions->region_count;
}

static inline bool dsmc_emits(const DsmcCondition *surface) {
    return surface->emission.amount.highest > 0;
}

double dsmc_condition_density(const DsmcCondition *gas, double time);
double dsmc_condition_highest_density(const DsmcCondition *gas);
// These three are in the kernels' units.
DsmcSpecies dsmc_scaled_species(const DsmcConditions *conditions, int species);
Float3 dsmc_scaled_velocity(const DsmcScales *scales, const DsmcCondition *condition, double time);
DsmcMaxwellian dsmc_maxwellian(const DsmcConditions *conditions, const DsmcCondition *gas,
                               double time, const double *shares);

// The highest temperature and speed and the shortest period that the case names.
typedef struct {
    double temperature, speed, period;
} DsmcExtremes;
DsmcExtremes dsmc_extremes(const DsmcConditions *conditions);
// The fastest stream or wall, plus the most probable speed of the lightest molecule at its hottest.
double dsmc_fastest_speed(const DsmcConditions *conditions);
