#include "models/sph/halos.h"

#include <stdlib.h>
#include <time.h>

typedef void (*PackKernel)(Device *device, size_t count, const SphPackArgs *args);

Status halos_start(Run *run, SphHalos *halos) {
    size_t bins = 2 * (size_t)run->ranks->count;
    halos->subdomains = device_allocate(run->device, bins / 2, sizeof(SphSubdomain));
    halos->device_starts = device_allocate(run->device, bins + 1, sizeof(uint32_t));
    TRY_ALLOCATE(run->arena, halos->starts, bins + 1);
    TRY_ALLOCATE(run->arena, halos->parcels, bins);
    return OK;
}

void halos_release(SphHalos *halos) { free(halos->staging.host); }

// Processor time leaves out what other programs take, but misses the work of a GPU.
static double read_clock(const Run *run) {
    struct timespec now;
    Backend backend = device_backend(run->device);
    bool is_gpu = backend == BACKEND_CUDA || backend == BACKEND_HIP;
    clock_gettime(is_gpu ? CLOCK_MONOTONIC : CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void halos_skip_load(const Run *run, SphHalos *halos) { halos->resumed = read_clock(run); }

void halos_count_load(const Run *run, SphHalos *halos) {
    double now = read_clock(run);
    halos->load += now - halos->resumed;
    halos->resumed = now;
}

static Status reserve_staging(Run *run, SphStaging *staging, size_t bytes) {
    if (bytes > staging->bytes) {
        staging->bytes = bytes + bytes / 4;
        device_free(run->device, staging->device);
        free(staging->host);
        staging->device = device_allocate(run->device, staging->bytes, 1);
        TRY_MEMORY(staging->host = malloc(staging->bytes));
    }
    return run_device_status(run);
}

static void reserve_links(Device *device, SphHalos *halos, size_t count) {
    if (count < halos->link_capacity)
        return;
    halos->link_capacity = count + count / 4 + 1;
    uint32_t **arrays[] = {&halos->links.bin, &halos->links.particle, &halos->links.order};
    for (size_t k = 0; k < COUNT_OF(arrays); k++)
        *arrays[k] = device_resize(device, *arrays[k], halos->link_capacity, sizeof(uint32_t));
}

static Status find_links(Run *run, SphHalos *halos, const SphWater *water, size_t count,
                         bool migrates) {
    Device *device = run->device;
    uint32_t rank_count = (uint32_t)run->ranks->count, total = 0;
    uint32_t *offsets = water->particles.link_offsets;
    SphLinkArgs args = {*water, halos->subdomains, (uint32_t)run->ranks->rank, rank_count,
                        .migrates = migrates};
    TRY(run_device_status(run));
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
    return reserve_staging(run, &halos->staging,
                           (total + 1) * (migrates ? sizeof(SphParticle) : sizeof(Float4)));
}

// Brings the outgoing items to the host, and lays a parcel over the items of every bin.
static void pack(Run *run, SphHalos *halos, const SphWater *water, PackKernel kernel,
                 size_t item_size) {
    int rank_count = run->ranks->count;
    const uint32_t *starts = halos->starts;
    kernel(run->device, starts[rank_count],
           &(SphPackArgs){water->particles, halos->links, 0, halos->staging.device});
    device_download(run->device, halos->staging.host, halos->staging.device,
                    starts[rank_count] * item_size);
    for (int bin = 0; bin < 2 * rank_count; bin++)
        halos->parcels[bin] =
            (Parcel){bin % rank_count, (char *)halos->staging.host + starts[bin] * item_size,
                     (starts[bin + 1] - starts[bin]) * item_size};
}

Status halos_migrate(Run *run, SphHalos *halos, SphBatch *batch, size_t *arrivals) {
    if (run->ranks->count == 1)
        return OK;
    SphWater *water = batch->water;
    Inbox inbox;
    TRY(find_links(run, halos, water, water->particles.count + *arrivals, true));
    pack(run, halos, water, sph_pack_particles, sizeof(SphParticle));
    TRY_OFF_THE_CLOCK(
        run, halos, ranks_exchange(run->ranks, halos->parcels, (size_t)run->ranks->count, &inbox));
    size_t count = inbox.bytes / sizeof(SphParticle);
    TRY(particles_reserve(run->device, batch->store, water,
                          water->particles.count + *arrivals + count));
    for (size_t k = 0; k < count; k++)
        batch_add(batch, *arrivals, ((const SphParticle *)inbox.data)[k]);
    *arrivals += batch_finish(batch, *arrivals);
    return OK;
}

Status halos_link(Run *run, SphHalos *halos, const SphWater *water) {
    return run->ranks->count == 1 ? OK
                                  : find_links(run, halos, water, water->particles.count, false);
}

static Status update(Run *run, SphHalos *halos, const SphWater *water, PackKernel pack_kernel,
                     PackKernel unpack_kernel, size_t item_size) {
    size_t rank_count = (size_t)run->ranks->count;
    if (rank_count == 1)
        return OK;
    pack(run, halos, water, pack_kernel, item_size);
    const Parcel *incoming = halos->parcels + rank_count;
    TRY_OFF_THE_CLOCK(
        run, halos,
        ranks_exchange_known(run->ranks, halos->parcels, rank_count, incoming, rank_count));
    uint32_t first = halos->starts[rank_count], count = halos->starts[2 * rank_count] - first;
    device_upload(run->device, halos->staging.device, incoming->data, count * item_size);
    unpack_kernel(run->device, count,
                  &(SphPackArgs){water->particles, halos->links, first, halos->staging.device});
    return OK;
}

Status halos_update_predicted(Run *run, SphHalos *halos, const SphWater *water) {
    return update(run, halos, water, sph_pack_predicted_velocity, sph_unpack_predicted_velocity,
                  sizeof(Float4));
}

Status halos_update_change(Run *run, SphHalos *halos, const SphWater *water) {
    return update(run, halos, water, sph_pack_increment, sph_unpack_increment, sizeof(float));
}

static Status merge_through(Run *run, SphHalos *halos, void *array, size_t bytes, uint32_t *words) {
    device_download(run->device, words, array, bytes);
    TRY_OFF_THE_CLOCK(run, halos, ranks_max(run->ranks, words, bytes / sizeof *words));
    device_upload(run->device, array, words, bytes);
    return OK;
}

Status halos_merge(Run *run, SphHalos *halos, void *array, size_t bytes) {
    if (run->ranks->count == 1 || bytes == 0)
        return OK;
    uint32_t *words = malloc(bytes);
    TRY_MEMORY(words);
    Status status = merge_through(run, halos, array, bytes, words);
    free(words);
    return status;
}
