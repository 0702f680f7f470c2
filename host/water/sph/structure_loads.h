// The loads of the particles of all the ranks on each structure.
#pragma once

#include "sph/loads.h"
#include "water/loads.h"
#include "water/sph/basin.h"
#include "water/sph/context.h"

typedef struct {
    WaterStructures structures;
    LoadProfile profile;
    SphStructure *frames;
    SphLoadArgs args; // its arrays are on the device
    int64_t *sums;    // on their way between ranks
} SphLoads;

// Finds the structures. The basin has its patches.
Status sph_loads_open(Arena *arena, const SphBasin *basin, SphLoads *loads);
Status sph_loads_start(const SphContext *context, const SphBasin *basin, SphLoads *loads);
void sph_loads_release(Device *device, const SphLoads *loads);
// Puts a load for each structure in an array on the device.
Status sph_loads_measure(const SphContext *context, const SphLoads *loads, const SphWater *water,
                         double *values);
