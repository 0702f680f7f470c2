// The force of the water on named solids, and its peak on each building.
#include "models/sph/state.h"

Status forces_start(Sph *sph, Run *run) {
    SphForces *forces = &sph->forces;
    const SphBasin *basin = &sph->basin;
    TRY_ALLOCATE(run->arena, forces->on_shapes, 3 * basin->solids.set.count);
    TRY_ALLOCATE(run->arena, forces->newtons, 3 * basin->solids.set.count);
    forces->device_sums =
        device_allocate(run->device, 3 * basin->solids.set.count, sizeof(int64_t));
    return water_loads_declare(run->results, &basin->solids, sph->gauges.stream.axis,
                               &forces->loads);
}

static Status measure(Sph *sph, Run *run) {
    SphForces *forces = &sph->forces;
    size_t count = 3 * sph->basin.solids.set.count;
    if (forces->is_measured)
        return OK;
    forces->is_measured = true;
    device_zero(run->device, forces->device_sums, count * sizeof(int64_t));
    sph_sum_forces(run->device, sph->water.particles.count,
                   &(SphForceArgs){sph->water, forces->device_sums});
    device_download(run->device, forces->on_shapes, forces->device_sums, count * sizeof(int64_t));
    TRY(run_device_status(run));
    TRY(ranks_sum(run->ranks, forces->on_shapes, count));
    const SphScales *scales = &sph->basin.scales;
    for (size_t k = 0; k < count; k++)
        forces->newtons[k] = (double)forces->on_shapes[k] * SPH_TOTALS_UNIT * scales->pressure *
                             scales->volume / scales->length;
    return OK;
}

Status forces_sample_named(Sph *sph, Run *run) {
    if (sph->basin.solids.named_count == 0)
        return OK;
    TRY(measure(sph, run));
    water_loads_store_named(&sph->forces.loads, sph->forces.newtons);
    return OK;
}

Status forces_track_peaks(Sph *sph, Run *run, double time) {
    if (sph->basin.solids.building_count == 0 || time == 0) // the first pressure is a guess
        return OK;
    TRY(measure(sph, run));
    water_loads_track_peaks(&sph->forces.loads, sph->forces.newtons, time);
    return OK;
}

void forces_checkpoint(Sph *sph, Checkpoint *checkpoint) {
    const WaterLoads *loads = &sph->forces.loads;
    size_t count = sph->basin.solids.building_count;
    if (count == 0)
        return;
    CHECKPOINT_NUMBERS(checkpoint, "buildings/peak_force", loads->peak_force->values, count);
    CHECKPOINT_NUMBERS(checkpoint, "buildings/peak_time", loads->peak_time->values, count);
}
