// A wall or a solid as the patches of kernels/dsmc/patch.h.
#pragma once

#include "dsmc/patch.h"
#include "models/dsmc/solids.h"

typedef struct {
    DsmcPatch *items;
    size_t count;
    double area; // of all, in the kernels' units; in 2-D, their length
} DsmcPatches;

Status dsmc_patches_make(Arena *arena, const DsmcGrid *grid, const DsmcSolids *solids, int surface,
                         DsmcPatches *patches);
