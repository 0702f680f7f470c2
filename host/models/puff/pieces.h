// Cuts lines, areas and volumes into pieces, each of which releases puffs from a virtual point.
#pragma once

#include "air/dispersion/dispersion.h"

typedef struct {
    Source *sources;
    double *shares; // of the sources that they are cut from
    size_t count;
    float nearest_receptor; // the least horizontal distance from a piece, or its size if greater
} Pieces;

// Also makes the emitters: one for each piece of each release, carrier and class of size.
Status pieces_cut(Dispersion *dispersion, Arena *arena, Pieces *pieces);
