#include "air/dispersion/items.h"

#include <string.h>

enum { CAPACITY_STEP = 1024, CAPACITY_SKEW = 80 };

void pool_reserve(DispersionPool *pool, Device *device, size_t count) {
    if (pool->values && count + POOL_PADDING <= pool->capacity)
        return;
    DispersionPool old = *pool;
    size_t wanted =
        count > old.capacity + old.capacity / 2 ? count : old.capacity + old.capacity / 2;
    // The skew pads the last lanes, and keeps the columns out of each other's way in the cache.
    pool->capacity = (wanted + CAPACITY_STEP - 1) / CAPACITY_STEP * CAPACITY_STEP + CAPACITY_SKEW;
    pool->values =
        device_allocate(device, pool->capacity, (size_t)pool_columns(pool) * sizeof(float));
    for (int column = 0; pool->values && old.count > 0 && column < pool_columns(pool); column++)
        device_copy(device, pool_at(pool, column, 0), pool_at(&old, column, 0),
                    old.count * sizeof(float));
    if (old.values)
        device_free(device, old.values);
}

static size_t count(void *state, Run *run, ParticleUse use) {
    (void)use;
    return items_own_count(state, run->ranks);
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
    const DispersionPool *pool = &((DispersionItems *)state)->pool;
    size_t columns = run->particles.column_count, kept = 0;
    for (size_t column = 0; column < columns; column++)
        if (particle_column_serves(&run->particles.columns[column], batch->use))
            device_download(run->device, particle_batch_column(batch, column),
                            pool_at(pool, (int)column, batch->first), batch->count * sizeof(float));
    if (batch->use == PARTICLES_SAVED)
        return;
    for (size_t k = 0; k < batch->count; k++)
        if (!(particle_batch_column(batch, POOL_AGE)[k] < 0))
            move_item(batch, columns, k, kept++);
    batch->count = kept;
}

// As many ranks as saved take back their own items. Any other number deal them out in turn.
static Status adopt(void *state, Run *run, ParticleBatch *batch) {
    DispersionItems *items = state;
    DispersionPool *pool = &items->pool;
    size_t stride = batch->is_own || items->is_alike ? 1 : (size_t)run->ranks->count, kept = 0;
    for (size_t k = 0; k < batch->count; k++)
        if ((batch->first + k) % stride == (size_t)run->ranks->rank % stride)
            move_item(batch, run->particles.column_count, k, kept++);
    pool_reserve(pool, run->device, pool->count + kept);
    TRY(run_device_status(run));
    for (int column = 0; kept > 0 && column < pool_columns(pool); column++) {
        float *values = particle_batch_column(batch, (size_t)column);
        for (size_t k = 0; k < kept; k++) {
            if (column >= pool->first_amount)
                values[k] = (float)(values[k] * items->resume_factors[column - pool->first_amount]);
            items->gone += column == POOL_AGE && values[k] <= POOL_AGE_GONE;
        }
        device_upload(run->device, pool_at(pool, column, pool->count), values,
                      kept * sizeof *values);
    }
    pool->count += kept;
    return OK;
}

Status items_declare(DispersionItems *items, const Flow *flow, const AirMixture *mixture,
                     const ParticleColumn *own, Stream stream, Run *run) {
    const ParticleColumn common[POOL_COMMON_COLUMNS] = {
        {"x", "m", "x", "projection_x_coordinate", flow->origin[0], .precise = true},
        {"y", "m", "y", "projection_y_coordinate", flow->origin[1], .precise = true},
        {"height", "m", "height above the ground", .standard_name = "height"},
        {"age", "s", .long_name = "time since the release"},
        {"tag", .use = PARTICLES_SAVED, .is_bits = true}};
    ParticleColumn *columns = NULL;
    size_t column_count = (size_t)pool_columns(&items->pool);
    TRY_ALLOCATE(run->arena, columns, column_count);
    for (int k = 0; k < items->pool.first_amount; k++)
        columns[k] = k < POOL_COMMON_COLUMNS ? common[k] : own[k - POOL_COMMON_COLUMNS];
    for (size_t s = 0; s < mixture->count; s++) {
        const AirSpecies *species = &mixture->species[s];
        ParticleColumn *column = &columns[(size_t)items->pool.first_amount + s];
        *column = (ParticleColumn){.units = species->settings->unit, .scale = species->scale};
        TRY_MEMORY(column->name = arena_format(run->arena, "%s_amount", species->name));
        TRY_MEMORY(column->long_name = arena_format(run->arena, "%s carried", species->name));
    }
    TRY_ALLOCATE(run->arena, items->resume_factors, mixture->count);
    return run_add_particles(run,
                             (ParticleTable){columns, column_count, flow->crs, flow->time_units,
                                             items, count, fetch, adopt, !items->is_alike},
                             stream);
}
