// The particles or puffs as columns, for their file, the checkpoint and the public API.
#include <string.h>

#include "air/dispersion/dispersion.h"

static size_t count(void *state, Run *run, ParticleUse use) {
    (void)use;
    return dispersion_own_count(state, run);
}

// Moves an item within a batch. Some columns are not floats, so their bits are copied.
static void move_item(ParticleBatch *batch, size_t columns, size_t from, size_t to) {
    for (size_t column = 0; from != to && column < columns; column++) {
        float *values = particle_batch_column(batch, column);
        memcpy(&values[to], &values[from], sizeof *values);
    }
}

// Items that are gone or not yet released are saved, since their slots key random numbers.
static void fetch(void *state, Run *run, ParticleBatch *batch) {
    const Pool *pool = &((Dispersion *)state)->pool;
    size_t columns = run->particles.column_count, kept = 0;
    for (size_t column = 0; column < columns; column++)
        if (particle_column_serves(&run->particles.columns[column], batch->use))
            device_download(run->device, particle_batch_column(batch, column),
                            pool_at(pool, (int)column, batch->first), batch->count * sizeof(float));
    if (batch->use == PARTICLES_SAVED)
        return;
    for (size_t k = 0; k < batch->count; k++)
        if (!(particle_batch_column(batch, COLUMN_AGE)[k] < 0))
            move_item(batch, columns, k, kept++);
    batch->count = kept;
}

// As many ranks as saved take back their own items. Any other number deal them out in turn.
// records.scratch holds the factors that turn each species' saved shares into present ones.
static Status adopt(void *state, Run *run, ParticleBatch *batch) {
    Dispersion *d = state;
    Pool *pool = &d->pool;
    size_t stride = batch->is_own || d->pool_is_alike ? 1 : (size_t)run->ranks->count, kept = 0;
    for (size_t k = 0; k < batch->count; k++)
        if ((batch->first + k) % stride == (size_t)run->ranks->rank % stride)
            move_item(batch, run->particles.column_count, k, kept++);
    pool_reserve(pool, run->device, pool->count + kept);
    TRY(run_device_status(run));
    for (int column = 0; kept > 0 && column < pool_columns(pool); column++) {
        float *values = particle_batch_column(batch, (size_t)column);
        for (size_t k = 0; k < kept; k++) {
            if (column >= pool->first_amount)
                values[k] = (float)(values[k] * d->records.scratch[column - pool->first_amount]);
            d->gone += column == COLUMN_AGE && values[k] <= AGE_GONE;
        }
        device_upload(run->device, pool_at(pool, column, pool->count), values,
                      kept * sizeof *values);
    }
    pool->count += kept;
    return OK;
}

Status dispersion_add_particles(Dispersion *d, Run *run, const ParticleColumn *own) {
    const ParticleColumn common[COMMON_COLUMNS] = {
        {"x", "m", "x", "projection_x_coordinate", d->flow.origin[0], .precise = true},
        {"y", "m", "y", "projection_y_coordinate", d->flow.origin[1], .precise = true},
        {"height", "m", "height above the ground", .standard_name = "height"},
        {"age", "s", .long_name = "time since the release"},
        {"tag", .use = PARTICLES_SAVED, .is_bits = true}};
    ParticleColumn *columns = NULL;
    size_t column_count = (size_t)pool_columns(&d->pool);
    TRY_ALLOCATE(run->arena, columns, column_count);
    for (int k = 0; k < d->pool.first_amount; k++)
        columns[k] = k < COMMON_COLUMNS ? common[k] : own[k - COMMON_COLUMNS];
    for (size_t s = 0; s < d->mixture.count; s++) {
        const Species *species = &d->mixture.species[s];
        ParticleColumn *column = &columns[(size_t)d->pool.first_amount + s];
        *column = (ParticleColumn){.units = species->settings->unit, .scale = species->scale};
        TRY_MEMORY(column->name = arena_format(run->arena, "%s_amount", species->name));
        TRY_MEMORY(column->long_name = arena_format(run->arena, "%s carried", species->name));
    }
    const DispersionOutputSettings *output = &d->settings.output;
    return run_add_particles(
        run,
        (ParticleTable){columns, column_count, d->flow.crs, d->flow.time_units, d, count, fetch,
                        adopt, !d->pool_is_alike},
        (Stream){output->particles_every, output->node, .key = "particles_every"});
}
