// Every site's channels: out in the results, and in from those or from a table.
#pragma once

#include "model/model.h"
#include "models/lattice/gas.h"
#include "models/lattice/settings.h"

typedef struct {
    Variable *states, *clock; // NULL unless they are asked for
} LatticeChannelResults;

Status lattice_declare_channels(LatticeChannelResults *channels, const LatticeGrid *grid,
                                Axis *time, Run *run);
// Collective.
Status lattice_evaluate_channels(const LatticeChannelResults *channels, const LatticeGas *gas,
                                 Ranks *ranks);

// Of the whole lattice, row by row. Bit k of a state is channel k.
typedef struct {
    uint8_t *states;
    uint32_t clock; // as in LatticeGas
} LatticeStoredState;

Status lattice_read_channels(Arena *arena, const LatticeInitialSettings *initial,
                             const LatticeGrid *grid, LatticeStoredState *stored);
// Leaves out the particles on `solid` sites, which may be NULL, and warns of them. Collective.
Status lattice_load_channels(const LatticeStoredState *stored, const uint64_t *solid,
                             LatticeGas *gas, Run *run);
