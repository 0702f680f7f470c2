#include "models/sph/batch.h"

#include "sph/territory.h"

static void upload_waiting(Batch *batch, size_t arrivals) {
    const Particles *particles = &batch->water->particles;
    size_t count = batch->waiting, first = particles->count + arrivals + batch->added - count;
    device_upload(batch->device, particles->predicted + first, batch->position,
                  count * sizeof(Float4));
    device_upload(batch->device, particles->velocity + first, batch->velocity,
                  count * sizeof(Float4));
    device_upload(batch->device, particles->traits + first, batch->traits, count * sizeof(Traits));
    batch->waiting = 0;
}

void batch_add(Batch *batch, size_t arrivals, Particle particle) {
    batch->position[batch->waiting] = vec4(particle.at, particle.volume);
    batch->velocity[batch->waiting] = vec4(particle.velocity, particle.pressure);
    batch->traits[batch->waiting] = particle.traits;
    batch->added++;
    if (++batch->waiting == BATCH_SIZE)
        upload_waiting(batch, arrivals);
}

void batch_add_own(Batch *batch, Particle particle) {
    if (territory_holds(&batch->water->territory, particle.at) &&
        batch->added < batch->store->capacity)
        batch_add(batch, 0, particle);
}

size_t batch_finish(Batch *batch, size_t arrivals) {
    size_t added = batch->added;
    upload_waiting(batch, arrivals);
    batch->added = 0;
    return added;
}

size_t batch_download(Batch *batch, size_t first) {
    const Particles *particles = &batch->water->particles;
    size_t count = particles->count - first < BATCH_SIZE ? particles->count - first : BATCH_SIZE;
    device_download(batch->device, batch->position, particles->position + first,
                    count * sizeof(Float4));
    device_download(batch->device, batch->velocity, particles->velocity + first,
                    count * sizeof(Float4));
    device_download(batch->device, batch->traits, particles->traits + first,
                    count * sizeof(Traits));
    size_t own = 0;
    for (size_t k = 0; k < count; k++)
        if (!is_ghost(batch->water, batch->position[k]))
            batch->own[own++] =
                particle_of(batch->position[k], batch->velocity[k], batch->traits[k]);
    return own;
}
