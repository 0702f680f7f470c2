// The sums that a record is made from, and the result variables that they become.
#pragma once

#include "models/lattice/fields.h"
#include "models/lattice/solids.h"

typedef enum {
    LATTICE_TOTAL_PARTICLES,
    LATTICE_TOTAL_MOMENTUM_X,
    LATTICE_TOTAL_MOMENTUM_Y,
    LATTICE_TOTAL_PRESSURE,
    LATTICE_TOTAL_LONG_RANGE_PRESSURE,
    LATTICE_TOTAL_COUNT
} LatticeTotal;

typedef struct {
    Variable *x, *y; // NULL for a solid without a name
} LatticeForceVariables;

enum { LATTICE_PIECE_CELLS = 1 << 13 };

typedef struct {
    size_t first; // among the cells of the whole lattice
    LatticeCellSums sums[LATTICE_PIECE_CELLS];
} LatticeCellPiece;

typedef struct {
    LatticeGas *gas;
    const LatticeSolids *solids;
    int whole_cell_rows;
    size_t first_cell; // of this rank's, in the whole lattice
    // On the device, since the last record:
    LatticeCells cells;
    LatticeSolidLinks *links;
    LatticeMomentumExchange *impacts;
    int64_t summed_steps, impact_steps;
    // On the host:
    LatticeCellPiece *piece;
    LatticeCellSums *sums;                // room for this rank's cells; on rank 0, for all
    double *fluid_sites;                  // in each cell, on rank 0
    LatticeMomentumExchange *impact_sums; // for each link
    LatticeMomentumExchange *total_impacts,
        *resumed_impacts; // for each solid: of all ranks; before the checkpoint
    Axis *time, *axes[2];
    Variable *fields[LATTICE_FIELD_COUNT], *totals[LATTICE_TOTAL_COUNT];
    LatticeForceVariables *forces;
} LatticeRecords;

static inline size_t lattice_cell_count(const LatticeCells *cells) {
    return (size_t)cells->columns * (size_t)cells->rows;
}

static inline size_t lattice_whole_cell_count(const LatticeRecords *records) {
    return (size_t)records->cells.columns * (size_t)records->whole_cell_rows;
}

static inline LatticeCellBands lattice_all_cells(const LatticeRecords *records) {
    return (LatticeCellBands){&records->cells, 1};
}

// Returns the bytes that the cells will take, on the host and the device together.
double lattice_plan_records(LatticeRecords *records, LatticeGas *gas, const LatticeSolids *solids,
                            Vector block);
Status lattice_declare_records(LatticeRecords *records, Run *run);

// Adds the particles that are about to hit a named solid. Call it before every step.
void lattice_add_impacts(LatticeRecords *records);
// Adds the present state to the averages.
void lattice_add_state(LatticeRecords *records);
// Adds up the ranks' cells in rank 0's `sums`.
Status lattice_gather_cells(LatticeRecords *records, Ranks *ranks);
Status lattice_total_impacts(const LatticeRecords *records, Ranks *ranks);
Status lattice_checkpoint_sums(LatticeRecords *records, Checkpoint *checkpoint);
// Saves or loads sums in host memory that are those of all ranks.
void lattice_checkpoint_cells(Checkpoint *checkpoint, const char *name, LatticeCellSums *sums,
                              size_t count);
// On rank 0. `u` is that of the cells below, here and above; `v` of those to the left, here and to
// the right.
double lattice_vorticity(const LatticeRecords *records, int column, int row, const double u[3],
                         const double v[3]);
// Works out every variable from the sums so far or, if there are none, from the present state.
Status lattice_evaluate_records(LatticeRecords *records, Run *run);
// Starts the averages again; lattice_clear_sums starts the forces again too.
void lattice_clear_cells(LatticeRecords *records);
void lattice_clear_sums(LatticeRecords *records);
