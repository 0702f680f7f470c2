// The particles as columns, for their file, the checkpoint and the public API.
#pragma once

#include "record/particles.h"
#include "water/sph/basin.h"
#include "water/sph/batch.h"

// One for each float of an SphParticle, in its order.
enum { SPH_COLUMN_COUNT = sizeof(SphParticle) / sizeof(float) };

// The table points to `columns`, which this fills, and moves particles through `batch`.
ParticleTable sph_columns_describe(const SphBasin *basin, SphBatch *batch,
                                   ParticleColumn columns[SPH_COLUMN_COUNT]);
