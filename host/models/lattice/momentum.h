// The momentum that the forcing gives and each wall takes, as results.
#pragma once

#include "model/model.h"
#include "models/lattice/gas.h"

typedef struct {
    LatticeGas *gas;
    double direction;       // of the forcing, in radians
    LatticeBudget gathered; // from all ranks, since the last record
    int64_t steps;
    Variable *forces[LATTICE_FORCED + 1][2], *push; // NULL where there is no wall or forcing
} LatticeMomentum;

// Set the first two members before.
Status lattice_declare_momentum(LatticeMomentum *momentum, Axis *time, Run *run);
// This and the checkpoint are collective.
Status lattice_evaluate_momentum(LatticeMomentum *momentum, Ranks *ranks);
// After an evaluation.
void lattice_clear_momentum(LatticeMomentum *momentum);
Status lattice_checkpoint_momentum(LatticeMomentum *momentum, Checkpoint *checkpoint);
