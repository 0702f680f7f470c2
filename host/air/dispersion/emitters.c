// Hands what the sources release in a step to the device.
#include "air/dispersion/dispersion.h"

enum { CAPACITY_STEP = 1024, CAPACITY_SKEW = 80 };

void pool_reserve(Pool *pool, Device *device, size_t count) {
    if (pool->values && count + POOL_PADDING <= pool->capacity)
        return;
    Pool old = *pool;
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

Status dispersion_add_emitters(Dispersion *d, Arena *arena, Emitter emitter) {
    const Mixture *mixture = &d->mixture;
    for (emitter.carrier = 0; emitter.carrier < mixture->carrier_count; emitter.carrier++) {
        bool used = false;
        for (size_t s = 0; s < mixture->count; s++)
            used |= mixture->species[s].carrier == emitter.carrier &&
                    emitter.release->amounts[s] > 0 && d->totals[s] > 0;
        if (used)
            TRY_APPEND(arena, d->emitters, d->emitter_count, emitter);
    }
    return OK;
}

void dispersion_emit(Dispersion *d, const Emitter *emitter, uint32_t count, double portion,
                     double delay, double gap) {
    size_t index = d->emissions.emission_count++;
    d->staged[index] =
        (Emission){(uint32_t)d->staged_items, tag_make(emitter->source, emitter->carrier),
                   (float)delay, (float)gap, emitter->deviate};
    d->staged_items += count;
    for (size_t s = 0; s < d->mixture.count; s++) {
        const Species *species = &d->mixture.species[s];
        double amount = species->carrier == emitter->carrier
                            ? portion * emitter->share * emitter->release->amounts[s]
                            : 0;
        d->staged_amounts[index * d->mixture.count + s] =
            amount > 0 ? (float)(amount / species->scale) : 0;
        d->records.released[s] += count * amount;
    }
}

Status dispersion_send(Dispersion *d, Run *run, const Step *step, size_t item_count,
                       Emissions *emissions) {
    size_t count = d->emissions.emission_count;
    if (d->pool.count + item_count > INT32_MAX)
        return FAILED("more than %d particles or puffs would be in the air at once", INT32_MAX);
    if (d->staged_items > UINT32_MAX)
        return FAILED("more than %u particles would be released in one step", UINT32_MAX);
    pool_reserve(&d->pool, run->device, d->pool.count + item_count);
    if (count > 0) {
        device_upload(run->device, (void *)d->emissions.emissions, d->staged,
                      count * sizeof(Emission));
        device_upload(run->device, (void *)d->emissions.amounts, d->staged_amounts,
                      count * d->mixture.count * sizeof(float));
    }
    *emissions = d->emissions;
    emissions->pool = d->pool;
    emissions->wind = step->wind;
    emissions->layer = step->layer;
    d->emissions.emission_count = 0;
    d->staged_items = 0;
    return run_device_status(run);
}
