// The sums that a record is made from, and the result variables that they become.
#pragma once

#include "models/lattice/gas.h"
#include "models/lattice/solids.h"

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

enum { PIECE_CELLS = 1 << 13 };

typedef struct {
    size_t first; // among the cells of the whole lattice
    CellSums sums[PIECE_CELLS];
} CellPiece;

typedef struct {
    Gas *gas;
    const Solids *solids;
    int whole_cell_rows;
    size_t first_cell; // of this rank's, in the whole lattice
    // On the device, since the last record:
    Cells cells;
    SolidLinks *links;
    Impacts *impacts;
    int64_t summed_steps, impact_steps;
    // On the host:
    CellPiece *piece;
    CellSums *sums;                           // room for this rank's cells; on rank 0, for all
    double *fluid_sites;                      // in each cell, on rank 0
    Impacts *impact_sums;                     // for each link
    Impacts *total_impacts, *resumed_impacts; // for each solid: of all ranks; before the checkpoint
    Axis *time, *axes[2];
    Variable *fields[FIELD_COUNT], *totals[TOTAL_COUNT];
    ForceVariables *forces;
} Records;

static inline size_t cell_count(const Cells *cells) {
    return (size_t)cells->columns * (size_t)cells->rows;
}

static inline size_t whole_cell_count(const Records *records) {
    return (size_t)records->cells.columns * (size_t)records->whole_cell_rows;
}

// Returns the bytes that the cells will take, on the host and the device together.
double lattice_plan_records(Records *records, Gas *gas, const Solids *solids, Vector block);
Status lattice_declare_records(Records *records, Run *run);

// Adds the particles that are about to hit a named solid. Call it before every step.
void lattice_add_impacts(Records *records);
// Adds the present state to the averages.
void lattice_add_state(Records *records);
// Adds up the ranks' cells in rank 0's `sums`.
Status lattice_gather_cells(Records *records, Ranks *ranks);
Status lattice_total_impacts(const Records *records, Ranks *ranks);
Status lattice_checkpoint_sums(Records *records, Checkpoint *checkpoint);
// Works out every variable from the sums so far or, if there are none, from the present state.
Status lattice_evaluate_records(Records *records, Run *run);
// Starts the averages again; lattice_clear_sums starts the forces again too.
void lattice_clear_cells(Records *records);
void lattice_clear_sums(Records *records);
