// The loads of the particles of all the ranks on each structure.
#pragma once

#include "sph/loads.h"
#include "water/loads.h"
#include "water/sph/basin.h"
#include "water/sph/context.h"

typedef struct {
    WaterStructures structures;
    LoadProfile profile;
    double (*open_walls)[4]; // of each face, the length along which water can reach its foot
    SphLoadArgs args;        // its arrays are on the device
    int64_t *sums;
} SphLoads;

// Finds the structures. The basin has its patches.
Status sph_loads_open(Arena *arena, const SphBasin *basin, SphLoads *loads);
Status sph_loads_start(const SphContext *context, const SphBasin *basin, SphLoads *loads);
void sph_loads_release(Device *device, const SphLoads *loads);
// Fills in a load for each structure, as water/loads.h describes.
Status sph_loads_read(const SphContext *context, const SphLoads *loads, const SphBasin *basin,
                      const SphWater *water, double *values);
