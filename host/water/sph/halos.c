#include "water/sph/halos.h"

#include <stdlib.h>

typedef void (*PackKernel)(Device *device, size_t count, const SphPackArgs *args);

Status sph_halos_start(const SphContext *context, SphHalos *halos) {
    size_t bins = 2 * (size_t)context->ranks->count;
    halos->workload.device = context->device;
    halos->subdomains = device_allocate(context->device, bins / 2, sizeof(SphSubdomain));
    halos->device_starts = device_allocate(context->device, bins + 1, sizeof(uint32_t));
    TRY_ALLOCATE(context->arena, halos->starts, bins + 1);
    TRY_ALLOCATE(context->arena, halos->parcels, bins);
    return OK;
}

void sph_halos_release(Device *device, const SphHalos *halos) {
    void *arrays[] = {halos->subdomains,     halos->device_starts, halos->links.bin,
                      halos->links.particle, halos->links.order,   halos->staging.device};
    for (size_t k = 0; k < COUNT_OF(arrays); k++)
        device_free(device, arrays[k]);
    free(halos->staging.host);
}

void sph_halos_set_subdomains(const SphContext *context, const SphHalos *halos,
                              const SphSubdomain *subdomains) {
    device_upload(context->device, halos->subdomains, subdomains,
                  (size_t)context->ranks->count * sizeof *subdomains);
}

static Status reserve_staging(const SphContext *context, SphStaging *staging, size_t bytes) {
    if (bytes > staging->bytes) {
        staging->bytes = bytes + bytes / 4;
        device_free(context->device, staging->device);
        free(staging->host);
        staging->device = device_allocate(context->device, staging->bytes, 1);
        TRY_MEMORY(staging->host = malloc(staging->bytes));
    }
    return sph_device_status(context);
}

static void reserve_links(Device *device, SphHalos *halos, size_t count) {
    if (count < halos->link_capacity)
        return;
    halos->link_capacity = count + count / 4 + 1;
    uint32_t **arrays[] = {&halos->links.bin, &halos->links.particle, &halos->links.order};
    for (size_t k = 0; k < COUNT_OF(arrays); k++)
        *arrays[k] = device_resize(device, *arrays[k], halos->link_capacity, sizeof(uint32_t));
}

static Status find_links(const SphContext *context, SphHalos *halos, const SphWater *water,
                         size_t count, bool migrates) {
    Device *device = context->device;
    uint32_t rank_count = (uint32_t)context->ranks->count, total = 0;
    uint32_t *offsets = water->particles.link_offsets;
    SphLinkArgs args = {*water, halos->subdomains, (uint32_t)context->ranks->rank, rank_count,
                        .migrates = migrates};
    TRY(sph_device_status(context));
    sph_count_links(device, count, &args);
    device_scan(device, offsets, count + 1);
    device_download(device, &total, offsets + count, sizeof total);
    reserve_links(device, halos, total);
    args.links = halos->links;
    sph_make_links(device, count, &args);
    device_bin(device, args.links.bin, total, 2 * rank_count, args.links.order,
               halos->device_starts);
    device_download(device, halos->starts, halos->device_starts,
                    (2 * rank_count + 1) * sizeof(uint32_t));
    return reserve_staging(context, &halos->staging,
                           (total + 1) * (migrates ? sizeof(SphParticle) : sizeof(Float4)));
}

// Brings the outgoing items to the host, and lays a parcel over the items of every bin.
static void pack(const SphContext *context, SphHalos *halos, const SphWater *water,
                 PackKernel kernel, size_t item_size) {
    int rank_count = context->ranks->count;
    const uint32_t *starts = halos->starts;
    kernel(context->device, starts[rank_count],
           &(SphPackArgs){water->particles, halos->links, 0, halos->staging.device});
    device_download(context->device, halos->staging.host, halos->staging.device,
                    starts[rank_count] * item_size);
    for (int bin = 0; bin < 2 * rank_count; bin++)
        halos->parcels[bin] =
            (Parcel){bin % rank_count, (char *)halos->staging.host + starts[bin] * item_size,
                     (starts[bin + 1] - starts[bin]) * item_size};
}

Status sph_halos_migrate(const SphContext *context, SphHalos *halos, SphBatch *batch,
                         size_t *arrivals) {
    if (context->ranks->count == 1)
        return OK;
    SphWater *water = batch->water;
    Inbox inbox;
    TRY(find_links(context, halos, water, water->particles.count + *arrivals, true));
    pack(context, halos, water, sph_pack_particles, sizeof(SphParticle));
    TRY_OFF_THE_CLOCK(&halos->workload, ranks_exchange(context->ranks, halos->parcels,
                                                       (size_t)context->ranks->count, &inbox));
    size_t count = inbox.bytes / sizeof(SphParticle);
    TRY(sph_particles_reserve(context->device, batch->store, water,
                              water->particles.count + *arrivals + count));
    for (size_t k = 0; k < count; k++)
        sph_batch_add(batch, *arrivals, ((const SphParticle *)inbox.data)[k]);
    *arrivals += sph_batch_finish(batch, *arrivals);
    return OK;
}

Status sph_halos_link(const SphContext *context, SphHalos *halos, const SphWater *water) {
    return context->ranks->count == 1
               ? OK
               : find_links(context, halos, water, water->particles.count, false);
}

static Status update(const SphContext *context, SphHalos *halos, const SphWater *water,
                     PackKernel pack_kernel, PackKernel unpack_kernel, size_t item_size) {
    size_t rank_count = (size_t)context->ranks->count;
    if (rank_count == 1)
        return OK;
    pack(context, halos, water, pack_kernel, item_size);
    const Parcel *incoming = halos->parcels + rank_count;
    TRY_OFF_THE_CLOCK(&halos->workload, ranks_exchange_known(context->ranks, halos->parcels,
                                                             rank_count, incoming, rank_count));
    uint32_t first = halos->starts[rank_count], count = halos->starts[2 * rank_count] - first;
    device_upload(context->device, halos->staging.device, incoming->data, count * item_size);
    unpack_kernel(context->device, count,
                  &(SphPackArgs){water->particles, halos->links, first, halos->staging.device});
    return OK;
}

Status sph_halos_update_predicted_velocity(const SphContext *context, SphHalos *halos,
                                           const SphWater *water) {
    return update(context, halos, water, sph_pack_predicted_velocity, sph_unpack_predicted_velocity,
                  sizeof(Float4));
}

Status sph_halos_update_increment(const SphContext *context, SphHalos *halos,
                                  const SphWater *water) {
    return update(context, halos, water, sph_pack_increment, sph_unpack_increment, sizeof(float));
}

static Status merge_through(const SphContext *context, SphHalos *halos, void *array, size_t bytes,
                            uint32_t *words) {
    device_download(context->device, words, array, bytes);
    TRY_OFF_THE_CLOCK(&halos->workload, ranks_max(context->ranks, words, bytes / sizeof *words));
    device_upload(context->device, array, words, bytes);
    return OK;
}

Status sph_halos_merge(const SphContext *context, SphHalos *halos, void *array, size_t bytes) {
    if (context->ranks->count == 1 || bytes == 0)
        return OK;
    uint32_t *words = malloc(bytes);
    TRY_MEMORY(words);
    Status status = merge_through(context, halos, array, bytes, words);
    free(words);
    return status;
}
