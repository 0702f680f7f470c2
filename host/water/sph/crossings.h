// The water that crosses sections, on all the ranks.
#pragma once

#include "checkpoint/checkpoint.h"
#include "sph/loads.h"
#include "water/sections.h"
#include "water/sph/basin.h"
#include "water/sph/context.h"

typedef struct {
    size_t count, piece_count;
    SphSectionPiece *pieces; // on the device
    int64_t *device_sums;    // this rank's volumes since they were last collected, then discharges
    int64_t *sums, *volumes; // a copy of those, and the volumes that have been collected
} SphCrossings;

Status sph_crossings_start(const SphContext *context, const SphBasin *basin,
                           const WaterSection *sections, size_t count, SphCrossings *crossings);
void sph_crossings_release(Device *device, const SphCrossings *crossings);
// Adds what crossed in the last step.
void sph_crossings_follow(Device *device, const SphCrossings *crossings, const SphWater *water);
// Fills the sections' variables.
Status sph_crossings_read(const SphContext *context, const SphCrossings *crossings,
                          const SphBasin *basin, const SphWater *water,
                          const WaterSection *sections);
Status sph_crossings_checkpoint(const SphContext *context, const SphCrossings *crossings,
                                const char *name, Checkpoint *checkpoint);
