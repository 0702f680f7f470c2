// The share of each cell that solids leave open, and how far the nearest is.
#pragma once

#include "models/dsmc/solids.h"

// Sets the grid's `open_shares` and the solids' `clearance`. A fast molecule flies `fast_flight`
// metres in a step. `root` is the case, for messages.
Status dsmc_cut_cells(Arena *arena, const Node *root, double fast_flight, DsmcGrid *grid,
                      DsmcSolids *solids);
