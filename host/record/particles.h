// One table of a model's particle columns, which serves OUT-particles.nc, the checkpoint and the
// public API. The model only moves batches between its device and the host.
#pragma once

#include "checkpoint/checkpoint.h"
#include "record/recorder.h"

enum { PARTICLE_BATCH = 1 << 14 };

// Columns are shown in the file and the API, and saved in checkpoints.
typedef enum { PARTICLES_SHOWN_AND_SAVED, PARTICLES_SHOWN, PARTICLES_SAVED } ParticleUse;

// A column holds 32 bits for each particle, in the model's own units.
typedef struct {
    const char *name;
    const char *units, *long_name, *standard_name; // if it is shown; the last is optional
    double origin, scale; // it is shown as origin + scale x value; a scale of 0 stands for 1
    ParticleUse use;
    bool precise;  // shown as a double, as map coordinates must be
    bool is_bits;  // it holds a uint32 and not a float, and is only saved
    bool absent;   // this case has no use for it
    bool optional; // older checkpoints lack it, and their particles get `initial`
    float initial;
} ParticleColumn;

typedef struct {
    ParticleUse use; // PARTICLES_SHOWN or PARTICLES_SAVED; only those columns count
    size_t first, count;
    bool is_own;   // when loading: this rank saved these particles, and no other is offered them
    float *values; // [column][PARTICLE_BATCH]
} ParticleBatch;

static inline float *particle_batch_column(const ParticleBatch *batch, size_t column) {
    return batch->values + column * PARTICLE_BATCH;
}

typedef struct {
    const ParticleColumn *columns; // none for a model without particles
    size_t column_count;
    const char *crs, *time_units; // of the file
    void *context;
    // How many slots this rank has to go through. It may put them in order first.
    size_t (*count)(void *context, struct Run *run, ParticleUse use);
    // Fills a batch from its `count` slots from `first` on, and lowers `count` if some are empty.
    void (*fetch)(void *context, struct Run *run, ParticleBatch *batch);
    // Takes up those of a checkpoint's particles that belong to this rank. It may change the batch.
    Status (*adopt)(void *context, struct Run *run, ParticleBatch *batch);
    bool ranks_keep_their_own; // if there are as many as saved; otherwise each is offered them all
} ParticleTable;

static inline bool particle_column_serves(const ParticleColumn *column, ParticleUse use) {
    return !column->absent && (column->use == use || column->use == PARTICLES_SHOWN_AND_SAVED);
}

// Hands this rank's particles to `take`, a batch at a time.
typedef Status ParticleTaker(void *context, const ParticleBatch *batch);
Status particles_visit(const ParticleTable *table, struct Run *run, ParticleUse use,
                       ParticleTaker *take, void *context);
// A column of a batch as it is shown.
void particles_show(const ParticleTable *table, const ParticleBatch *batch, size_t column,
                    double *values);
// Saves or loads them as the pieces particles/COLUMN.
Status particles_checkpoint(const ParticleTable *table, struct Run *run, Checkpoint *checkpoint);
// The same as NAME/COLUMN, for a model with several sets of particles.
Status particles_checkpoint_as(const char *name, const ParticleTable *table, struct Run *run,
                               Checkpoint *checkpoint);
