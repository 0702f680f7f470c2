// The sums that a record is made from, and the result variables that they become.
#pragma once

#include "lattice/gas.h"
#include "lattice/solids.h"

typedef enum {
    FIELD_DENSITY,
    FIELD_MOMENTUM_X,
    FIELD_MOMENTUM_Y,
    FIELD_U,
    FIELD_V,
    FIELD_SPEED,
    FIELD_VORTICITY,
    FIELD_PRESSURE,
    FIELD_COUNT
} LatticeField;

typedef enum {
    TOTAL_PARTICLES,
    TOTAL_MOMENTUM_X,
    TOTAL_MOMENTUM_Y,
    TOTAL_PRESSURE,
    TOTAL_LONG_RANGE_PRESSURE,
    TOTAL_COUNT
} LatticeTotal;

typedef struct {
    Variable *x, *y; // NULL for a solid without a name
} ForceVariables;

typedef struct {
    Gas *gas;
    const Solids *solids;
    // On the device, since the last record:
    Cells cells;
    SolidLinks *links;
    Impacts *impacts;
    int64_t summed_steps, impact_steps;
    // On the host:
    CellSums *sums;
    Impacts *impact_sums;
    double *fluid_sites; // in each cell
    Axis *time, *axes[2];
    Variable *fields[FIELD_COUNT], *totals[TOTAL_COUNT];
    ForceVariables *forces;
} Records;

static inline size_t cell_count(const Cells *cells) {
    return (size_t)cells->columns * (size_t)cells->rows;
}

// Returns the bytes that the cells will take, on the host and the device together.
double lattice_plan_records(Records *records, Gas *gas, const Solids *solids, Vector block);
Status lattice_declare_records(Records *records, Run *run);

// Adds the particles that are about to hit a named solid. Call it before every step.
void lattice_add_impacts(Records *records);
// Adds the present state to the averages.
void lattice_add_state(Records *records);
// Works out every variable from the sums so far or, if there are none, from the present state.
Status lattice_evaluate_records(Records *records, Run *run);
// Starts the averages again; lattice_clear_sums starts the forces again too.
void lattice_clear_cells(Records *records);
void lattice_clear_sums(Records *records);
