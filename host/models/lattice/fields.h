// The fields of an output cell, from its sums.
#pragma once

#include "models/lattice/gas.h"

typedef enum {
    LATTICE_FIELD_DENSITY,
    LATTICE_FIELD_MOMENTUM_X,
    LATTICE_FIELD_MOMENTUM_Y,
    LATTICE_FIELD_U,
    LATTICE_FIELD_V,
    LATTICE_FIELD_SPEED,
    LATTICE_FIELD_VORTICITY,
    LATTICE_FIELD_PRESSURE,
    LATTICE_FIELD_COUNT
} LatticeField;

typedef struct {
    const char *name, *long_name;
} LatticeVariableName;

extern const LatticeVariableName lattice_field_names[LATTICE_FIELD_COUNT];

// The two parts of the pressure, times the samples.
double lattice_kinetic_pressure(const LatticeCellSums *sums);
double lattice_long_range_pressure(const LatticeCellSums *sums, int range);
// All but the vorticity. `samples` counts fluid sites and steps; with none, they are NaN.
void lattice_cell_fields(const LatticeGas *gas, const LatticeCellSums *sums, double samples,
                         double values[LATTICE_FIELD_COUNT]);

// A line of cells along x or y.
typedef struct {
    const double *at;
    int count;
    double period; // 0 between walls
} LatticeLine;

// At a cell, from the values before it, in it and after it, going round the ends of the line.
double lattice_slope(LatticeLine line, int cell, const double values[3]);
