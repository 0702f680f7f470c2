// The share of each cell that solids leave open, and how far the nearest is.
#pragma once

#include "models/dsmc/solids.h"

// Sets the grid's `open_shares` and `clearance`. A fast molecule flies `fast_flight`
// metres in a step. `root` is the case, for messages.
Status dsmc_cut_cells(Arena *arena, const Node *root, double fast_flight, DsmcGrid *grid,
                      const DsmcSolids *solids);

// How far the middle of a cell is outside some bodies, over its distance from the corners. From 1
// up the whole cell is outside, and from -1 down it is inside.
float dsmc_cell_outside(const DsmcGrid *grid, const DsmcGeometry *bodies, size_t cell);
