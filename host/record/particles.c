#include "record/particles.h"

#include <stdlib.h>

static size_t batch_count(size_t first, size_t end) {
    return end - first < PARTICLE_BATCH ? end - first : PARTICLE_BATCH;
}

static float *allocate_batch(const ParticleTable *table) {
    return calloc(table->column_count * PARTICLE_BATCH + 1, sizeof(float));
}

Status particles_visit(const ParticleTable *table, struct Run *run, ParticleUse use,
                       ParticleTaker *take, void *context) {
    float *values = allocate_batch(table);
    TRY_MEMORY(values);
    size_t slots = table->count(table->context, run, use);
    Status status = OK;
    for (size_t first = 0; first < slots && status == OK; first += PARTICLE_BATCH) {
        ParticleBatch batch = {use, first, batch_count(first, slots), .values = values};
        table->fetch(table->context, run, &batch);
        status = take(context, &batch);
    }
    free(values);
    return status;
}

void particles_show(const ParticleTable *table, const ParticleBatch *batch, size_t column,
                    double *values) {
    const float *held = particle_batch_column(batch, column);
    double origin = table->columns[column].origin, scale = table->columns[column].scale;
    for (size_t k = 0; k < batch->count; k++) {
        double value = scale != 0 ? held[k] * scale : held[k];
        values[k] = origin != 0 ? origin + value : value;
    }
}

static StoredMember member_of(const ParticleColumn *column) {
    return (StoredMember){column->name, column->is_bits ? STORED_UINT32 : STORED_FLOAT,
                          .optional = column->optional};
}

typedef struct {
    const char *name;
    const ParticleTable *table;
    Checkpoint *checkpoint;
} Transfer;

// Saves a batch, or loads the one at its place.
static Status transfer_batch(void *context, const ParticleBatch *batch) {
    const Transfer *transfer = context;
    Checkpoint *checkpoint = transfer->checkpoint;
    for (size_t c = 0; c < transfer->table->column_count; c++) {
        const ParticleColumn *column = &transfer->table->columns[c];
        if (!particle_column_serves(column, PARTICLES_SAVED))
            continue;
        const StoredMember member = member_of(column);
        const StoredLayout layout = {sizeof(float), &member, 1};
        float *values = batch->count ? particle_batch_column(batch, c) : NULL;
        for (size_t k = 0; checkpoint->loading && column->optional && k < batch->count; k++)
            values[k] = column->initial;
        if (checkpoint->loading)
            checkpoint_read(checkpoint, transfer->name, layout, values,
                            (Share){batch->first, batch->count});
        else
            checkpoint_append(checkpoint, transfer->name, layout, values, batch->count);
    }
    return checkpoint->status;
}

static Status save(Transfer *transfer, struct Run *run) {
    TRY(transfer_batch(transfer, &(ParticleBatch){0})); // so that the pieces exist
    TRY(particles_visit(transfer->table, run, PARTICLES_SAVED, transfer_batch, transfer));
    checkpoint_end_appending(transfer->checkpoint);
    return transfer->checkpoint->status;
}

// The first column is one that every checkpoint of the model has.
static Status load(Transfer *transfer, struct Run *run) {
    const ParticleTable *table = transfer->table;
    Checkpoint *checkpoint = transfer->checkpoint;
    const Ranks *ranks = checkpoint->ranks;
    const StoredMember leading = member_of(table->columns);
    bool is_own = table->ranks_keep_their_own && checkpoint->saved_ranks == ranks->count;
    Share share =
        checkpoint_share(checkpoint, transfer->name, (StoredLayout){sizeof(float), &leading, 1},
                         is_own ? ranks->rank : CHECKPOINT_EVERY_RANK);
    float *values = allocate_batch(table);
    TRY_MEMORY(values);
    Status status = checkpoint->status;
    size_t end = share.first + share.count;
    for (size_t first = share.first; first < end && status == OK; first += PARTICLE_BATCH) {
        ParticleBatch batch = {PARTICLES_SAVED, first, batch_count(first, end), is_own, values};
        status = transfer_batch(transfer, &batch);
        if (status == OK)
            status = table->adopt(table->context, run, &batch);
    }
    free(values);
    return status;
}

Status particles_checkpoint_as(const char *name, const ParticleTable *table, struct Run *run,
                               Checkpoint *checkpoint) {
    TRY(checkpoint->status);
    return (checkpoint->loading ? load : save)(&(Transfer){name, table, checkpoint}, run);
}

Status particles_checkpoint(const ParticleTable *table, struct Run *run, Checkpoint *checkpoint) {
    return particles_checkpoint_as("particles", table, run, checkpoint);
}
