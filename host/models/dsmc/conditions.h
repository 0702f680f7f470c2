// The initial gas, the sides and the surfaces of solids, and the scales that follow from them.
#pragma once

#include "dsmc/world.h"
#include "models/dsmc/gas.h"
#include "models/dsmc/grid.h"
#include "models/dsmc/signal.h"

// What one of the kernels' units is in SI.
typedef struct {
    double length, mass, temperature, speed;
    double weight; // molecules that a particle stands for; in 2-D, in a metre of depth
} DsmcScales;

// What is known about the initial gas, a reservoir or a wall.
typedef struct {
    DsmcSignal temperature, velocity[3];
    DsmcSignal amount; // number density, or else pressure; none for a wall
    bool by_pressure;
    double fractions[DSMC_MAX_SPECIES];
    double spin_speed; // of a turning solid's rim
} DsmcCondition;

// Surfaces are numbered as in the kernels: the sides, then the solids.
typedef struct {
    const DsmcGas *gas;
    const DsmcGrid *grid;
    DsmcScales scales;
    DsmcCondition initial, *surfaces;
    double rotational_temperature; // of the initial gas; NaN if it does not differ
    DsmcSideKind sides[DSMC_SIDE_COUNT];
    DsmcWall *walls; // by surface, without what varies in time
    size_t surface_count, knot_count;
    bool walls_vary, is_open, moves_in_z;
} DsmcConditions;

// The gas and the grid must last as long as the conditions.
Status dsmc_conditions_read(Arena *arena, const DsmcSettings *settings, const DsmcGas *gas,
                            const DsmcGrid *grid, DsmcConditions *conditions);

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
