// Cells that gather at sides, solids and other places.
#pragma once

#include "models/dsmc/solids.h"

// Moves the edges of the grid's cells as `grid.gather` asks.
Status dsmc_gather_cells(Arena *arena, const DsmcSettings *settings, const DsmcSolids *solids,
                         DsmcGrid *grid);
