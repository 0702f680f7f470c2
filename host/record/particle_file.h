// OUT-particles.nc: every particle at each time, as one of CF's contiguous ragged arrays.
// `particle_count` says how many each time has.
#pragma once

#include "record/particles.h"

typedef struct {
    const ParticleTable *table;
    Results *results;
    Stream stream;
    Axis *time, *particle;
    Variable *count, **columns; // NULL for those that are not shown
} ParticleFile;

// Set `table`, `results`, and the stream's interval and start first. Without an interval it does
// nothing, and there is no file.
Status particle_file_plan(ParticleFile *file, Recorder *recorder);
