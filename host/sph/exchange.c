// What a checkpoint holds of the water. Cells and neighbours are found again, with the same result.
#include <stdlib.h>

#include "sph/state.h"

static Status exchange_patches(Sph *sph, Run *run, Checkpoint *checkpoint) {
    PatchPool *pool = &sph->pool;
    size_t count = pool->count;
    CHECKPOINT(checkpoint, count);
    CHECKPOINT(checkpoint, sph->maps.last_sampled);
    uint32_t *patch_of_slot = calloc(count + 1, sizeof *patch_of_slot);
    TRY_MEMORY(patch_of_slot);
    device_download(run->device, patch_of_slot, pool->patch_of_slot,
                    (count < pool->count ? count : pool->count) * sizeof(uint32_t));
    checkpoint_host(checkpoint, patch_of_slot, count * sizeof(uint32_t));
    for (size_t slot = pool->count;
         slot < count && checkpoint->status == OK && patch_of_slot[slot] < sph->basin.patch_count;
         slot++)
        patches_load(run->device, &sph->basin, patch_of_slot[slot], pool, &sph->water);
    free(patch_of_slot);
    checkpoint_device(checkpoint, pool->cells,
                      pool->count * pool->cells_per_patch * sizeof(MapCell));
    if (checkpoint->loading)
        patches_follow_water(run->device, &sph->basin, pool, &sph->water);
    return checkpoint->status;
}

Status sph_exchange(Sph *sph, Run *run, Checkpoint *checkpoint) {
    Particles *particles = &sph->water.particles;
    uint32_t count = particles->count;
    TRY(exchange_patches(sph, run, checkpoint));
    checkpoint_device(checkpoint, sph->gauges.probe_args.probes,
                      sph->gauges.probe_count * sizeof(Probe));
    CHECKPOINT(checkpoint, count);
    particles_reserve(run->device, &sph->store, &sph->water, count);
    checkpoint_device(checkpoint, checkpoint->loading ? particles->predicted : particles->position,
                      count * sizeof(Float4));
    checkpoint_device(checkpoint, particles->velocity, count * sizeof(Float4));
    checkpoint_device(checkpoint, particles->traits, count * sizeof(Traits));
    if (!checkpoint->loading || checkpoint->status != OK)
        return checkpoint->status;

    double time = run->progress.time;
    particles->count = 0;
    sph->store.tally = (Tally){0};
    sph_sort_and_search(sph, run, count);
    boundaries_move_pistons(&sph->boundaries, &sph->basin.scales, time, time, &sph->water);
    schedule_pass(&sph->maps.schedule, time);
    schedule_pass(&sph->gauges.schedule, time);
    if (sph->snapshots.time)
        schedule_pass(&sph->snapshots.schedule, time);
    run->finished = time >= sph->settings.time.duration * (1 - 1e-12);
    return OK;
}
