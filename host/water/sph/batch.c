#include "water/sph/batch.h"

#include "sph/subdomain.h"

static void upload_waiting(SphBatch *batch, size_t arrivals) {
    const SphParticles *particles = &batch->water->particles;
    size_t count = batch->waiting, first = particles->count + arrivals + batch->added - count;
    device_upload(batch->device, particles->next_position + first, batch->position,
                  count * sizeof(Float4));
    device_upload(batch->device, particles->velocity + first, batch->velocity,
                  count * sizeof(Float4));
    device_upload(batch->device, particles->properties + first, batch->properties,
                  count * sizeof(SphProperties));
    batch->waiting = 0;
}

void sph_batch_add(SphBatch *batch, size_t arrivals, SphParticle particle) {
    batch->position[batch->waiting] = vec4(particle.at, particle.volume);
    batch->velocity[batch->waiting] = vec4(particle.velocity, particle.pressure);
    batch->properties[batch->waiting] = particle.properties;
    batch->added++;
    if (++batch->waiting == SPH_BATCH_SIZE)
        upload_waiting(batch, arrivals);
}

void sph_batch_add_own(SphBatch *batch, SphParticle particle) {
    if (subdomain_holds(&batch->water->subdomain, particle.at) &&
        batch->added < batch->store->capacity)
        sph_batch_add(batch, 0, particle);
}

size_t sph_batch_finish(SphBatch *batch, size_t arrivals) {
    size_t added = batch->added;
    upload_waiting(batch, arrivals);
    batch->added = 0;
    return added;
}

size_t sph_batch_download(SphBatch *batch, size_t first) {
    const SphParticles *particles = &batch->water->particles;
    size_t count =
        particles->count - first < SPH_BATCH_SIZE ? particles->count - first : SPH_BATCH_SIZE;
    device_download(batch->device, batch->position, particles->position + first,
                    count * sizeof(Float4));
    device_download(batch->device, batch->velocity, particles->velocity + first,
                    count * sizeof(Float4));
    device_download(batch->device, batch->properties, particles->properties + first,
                    count * sizeof(SphProperties));
    size_t own = 0;
    for (size_t k = 0; k < count; k++)
        if (!is_ghost(batch->water, batch->position[k]))
            batch->own[own++] =
                particle_of(batch->position[k], batch->velocity[k], batch->properties[k]);
    return own;
}
