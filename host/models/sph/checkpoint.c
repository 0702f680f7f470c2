// What a checkpoint holds of the water. Subdomains, cells and neighbours are found again, which
// changes no result.
#include <stdlib.h>

#include "models/sph/state.h"

static const StoredMember map_cell_members[] = {
    {STORED("level", SphMapCell, level)},
    {STORED("depth", SphMapCell, depth)},
    {STORED("speed", SphMapCell, speed)},
    {STORED("max_level", SphMapCell, max_level)},
    {STORED("max_depth", SphMapCell, max_depth)},
    {STORED("max_speed", SphMapCell, max_speed)},
    {STORED("max_discharge", SphMapCell, max_discharge)},
    {STORED("max_momentum_flux", SphMapCell, max_momentum_flux)},
    {STORED("first_depth", SphMapCell, first_depth)},
    {STORED("arrival_time", SphMapCell, arrival_time)}};

static const StoredMember probe_members[] = {
    {STORED("level", SphProbe, level)},       {STORED("depth", SphProbe, depth)},
    {STORED("pressure", SphProbe, pressure)}, {STORED("u", SphProbe, velocity.x)},
    {STORED("v", SphProbe, velocity.y)},      {STORED("w", SphProbe, velocity.z)}};

static Status pass_patches(Sph *sph, Run *run, Checkpoint *checkpoint) {
    SphPatchPool *pool = &sph->pool;
    uint64_t count = pool->count;
    CHECKPOINT_NUMBER(checkpoint, "patches/count", count);
    uint32_t *patch_of_slot = calloc(count + 1, sizeof *patch_of_slot);
    TRY_MEMORY(patch_of_slot);
    device_download(run->device, patch_of_slot, pool->patch_of_slot,
                    (count < pool->count ? count : pool->count) * sizeof(uint32_t));
    CHECKPOINT_NUMBERS(checkpoint, "patches/index", patch_of_slot, count);
    for (size_t slot = pool->count;
         slot < count && checkpoint->status == OK && patch_of_slot[slot] < sph->basin.patch_count;
         slot++)
        patches_load(run->device, &sph->basin, patch_of_slot[slot], pool, &sph->water);
    free(patch_of_slot);
    CHECKPOINT_NUMBER(checkpoint, "maps/last_sampled", sph->maps.last_sampled);
    checkpoint_device(checkpoint, "maps", STRUCT_LAYOUT(SphMapCell, map_cell_members), pool->cells,
                      pool->count * pool->cells_per_patch);
    TRY(checkpoint->status);
    return checkpoint->loading ? patches_follow_water(run, &sph->basin, pool, &sph->water) : OK;
}

Status sph_checkpoint(Sph *sph, Run *run, Checkpoint *checkpoint) {
    const SphHistogram *histogram = &sph->balance.histogram;
    if (!checkpoint->loading) {
        TRY(sph_merge_samples(sph, run));
        TRY(balance_take_histogram(sph, run));
    }
    TRY(pass_patches(sph, run, checkpoint));
    checkpoint_device(checkpoint, "probes", STRUCT_LAYOUT(SphProbe, probe_members),
                      sph->gauges.probe_args.probes, sph->gauges.probe_count);
    forces_checkpoint(sph, checkpoint);
    CHECKPOINT_NUMBERS(checkpoint, "histogram", histogram->counts, histogram_squares(histogram));
    TRY(checkpoint->status);
    if (!checkpoint->loading)
        return particles_checkpoint(&run->particles, run, checkpoint);

    TRY(balance_divide_afresh(sph, run));
    TRY(particles_checkpoint(&run->particles, run, checkpoint));
    TRY(sph_sort_and_search(sph, run, batch_finish(sph->batch, 0)));
    double time = run->clock->time;
    boundaries_move_pistons(&sph->boundaries, &sph->basin.scales, time, time, &sph->water);
    return OK;
}
