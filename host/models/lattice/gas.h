// The gas on its device, and the passes that make a step.
#pragma once

#include "lattice/measure.h"
#include "lattice/step.h"
#include "models/lattice/halo.h"
#include "models/lattice/own_rules.h"

typedef struct {
    int range; // 0 for none
    int rule_count, axes_per_step;
} LatticeInteraction;

typedef struct {
    // Set these, then call lattice_plan.
    LatticeGrid grid; // its columns, rows and sides
    LatticeCollisionRules rules;
    LatticeInteraction interaction;
    LatticeForcing forcing;
    uint64_t seed;
    bool has_solids;
    const LatticeOwnRules *own_rules; // with LATTICE_RULES_TABLE
    LatticeHalo halo;                 // its ranks, if there are several

    Device *device;
    int sweep_steps; // the most that one call of lattice_advance may take
    uint32_t clock;  // steps taken, settling included
    LatticeBitPlanes planes, spare;
    uint64_t *solid, *in_sight[LATTICE_AXES], *scratch;
    uint8_t *near_solid, *table;
    LatticeCircuit circuit;
    LatticeBudget *budgets; // as in LatticeStepArgs; the settling adds nothing to them
} LatticeGas;

// Runs of rows of cells, each with sums of its own.
typedef struct {
    const LatticeCells *bands;
    size_t count;
} LatticeCellBands;

// Chooses the layout and the sharing of work, and cuts the grid to this rank's. Returns the bytes
// that lattice_allocate will take.
double lattice_plan(LatticeGas *gas, Device *device);
static inline size_t lattice_plane_words(const LatticeGrid *grid) {
    return plane_index(grid, grid->rows, 0);
}
// Leaves the gas empty. `solid` and `near_solid` are in host memory, and NULL without solids.
void lattice_allocate(LatticeGas *gas, const uint64_t *solid, const uint8_t *near_solid);

// Propagation, collision and, if `forced`, forcing.
Status lattice_advance(LatticeGas *gas, int steps, bool forced);
// The interaction that ends the step just taken. Its pull is added to each of the `sums`.
Status lattice_interact(LatticeGas *gas, const LatticeCellBands *sums, size_t count);
// Adds the pull that each rule would give the present state, which stays as it is.
Status lattice_predict_pull(LatticeGas *gas, LatticeCellBands sums);
void lattice_add_particles(const LatticeGas *gas, LatticeCellBands sums);

// Of this rank's own rows. Waits for the device.
LatticeChannelCounts lattice_channel_counts(const LatticeGas *gas);
