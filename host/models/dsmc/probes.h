// Probes: the fields of single cells, as series with their own interval.
#pragma once

#include "models/dsmc/gas_averages.h"
#include "models/dsmc/population.h"
#include "models/dsmc/solids.h"

typedef struct {
    Probes places;
    DsmcGasAverages gas;
    uint32_t *cells, *device_cells; // of each probe
    Axis *time;                     // NULL without probes
} DsmcProbes;

// The cells must have been cut. The series of a probe inside a solid are empty.
Status dsmc_probes_read(Arena *arena, const ProbeSettings *settings,
                        const DsmcConditions *conditions, const DsmcSolids *solids,
                        DsmcProbes *probes);
Status dsmc_probes_start(DsmcProbes *probes, Run *run);
// Adds the molecules, which are sorted, to the averages.
void dsmc_probes_sample(DsmcProbes *probes, const DsmcPopulation *population, Device *device);
