// What a checkpoint holds of the water. Subdomains, cells and neighbours are found again, which
// changes no result.
#include <stdlib.h>

#include "models/sph/state.h"

static Status exchange_patches(Sph *sph, Run *run, Checkpoint *checkpoint) {
    SphPatchPool *pool = &sph->pool;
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
                      pool->count * pool->cells_per_patch * sizeof(SphMapCell));
    TRY(checkpoint->status);
    return checkpoint->loading ? patches_follow_water(run, &sph->basin, pool, &sph->water) : OK;
}

static Status save_particles(Sph *sph, Checkpoint *checkpoint) {
    for (size_t first = 0; first < sph->water.particles.count; first += SPH_BATCH_SIZE) {
        size_t count = batch_download(sph->batch, first);
        checkpoint_put_piece(checkpoint, sph->batch->own, count * sizeof(SphParticle));
    }
    checkpoint_end_section(checkpoint);
    return checkpoint->status;
}

static Status load_particles(Sph *sph, Run *run, Checkpoint *checkpoint) {
    TRY(balance_divide_afresh(sph, run));
    for (CheckpointPiece piece; checkpoint_next_piece(checkpoint, CHECKPOINT_EVERY_RANK, &piece);)
        for (size_t k = 0; k < piece.bytes / sizeof(SphParticle); k++)
            batch_add_own(sph->batch, ((const SphParticle *)piece.data)[k]);
    TRY(checkpoint->status);
    return sph_sort_and_search(sph, run, batch_finish(sph->batch, 0));
}

Status sph_exchange(Sph *sph, Run *run, Checkpoint *checkpoint) {
    const SphHistogram *histogram = &sph->balance.histogram;
    if (!checkpoint->loading) {
        TRY(sph_merge_samples(sph, run));
        TRY(balance_take_histogram(sph, run));
    }
    TRY(exchange_patches(sph, run, checkpoint));
    checkpoint_device(checkpoint, sph->gauges.probe_args.probes,
                      sph->gauges.probe_count * sizeof(SphProbe));
    forces_exchange(sph, checkpoint);
    checkpoint_host(checkpoint, histogram->counts,
                    histogram_squares(histogram) * sizeof *histogram->counts);
    TRY(checkpoint->status);
    if (!checkpoint->loading)
        return save_particles(sph, checkpoint);

    TRY(load_particles(sph, run, checkpoint));
    double time = run->progress.time;
    boundaries_move_pistons(&sph->boundaries, &sph->basin.scales, time, time, &sph->water);
    schedule_pass(&sph->maps.schedule, time);
    schedule_pass(&sph->gauges.schedule, time);
    if (sph->snapshots.time)
        schedule_pass(&sph->snapshots.schedule, time);
    run->finished = time >= sph->settings.time.duration * (1 - 1e-12);
    return OK;
}
