// Cuts lines, areas and volumes into pieces, each of which releases puffs from a virtual point.
#pragma once

#include "air/dispersion/emitters.h"
#include "air/dispersion/network.h"

typedef struct {
    EmissionSource *sources;
    double *shares; // of the sources that they are cut from
    size_t count;
    uint32_t *firsts;       // [source + 1], where the pieces of each of those start
    float nearest_receptor; // the least horizontal distance from a piece, or its size if greater
} PuffPieces;

// There are at most `most_added` more pieces than sources.
Status puff_pieces_cut(Arena *arena, const EmissionInventory *inventory,
                       const ReceptorNetwork *network, size_t most_added, PuffPieces *pieces);
// Adds an emitter for each piece of each release, carrier and class of size. `totals` are those of
// emitters_add.
Status puff_pieces_add_emitters(const PuffPieces *pieces, Arena *arena,
                                const EmissionInventory *inventory, const double *totals,
                                DispersionEmitters *emitters);
