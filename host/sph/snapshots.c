// Every particle, as a CF contiguous ragged array: particle_count says how many each time has.
#include "sph/state.h"

enum { BATCH = 1 << 16 };

static const VariableInfo quantities[PARTICLE_QUANTITIES] = {
    {"x", "m", "x", .precise = true},
    {"y", "m", "y", .precise = true},
    {"z", "m", .long_name = "z"},
    {"volume", "m3", .long_name = "volume"},
    {"u", "m s-1", .long_name = "velocity along x"},
    {"v", "m s-1", .long_name = "velocity along y"},
    {"w", "m s-1", .long_name = "upward velocity"},
    {"pressure", "Pa", .long_name = "pressure above that of the air"},
};

Status snapshots_start(Sph *sph, Run *run) {
    Snapshots *snapshots = &sph->snapshots;
    Results *results = run->particles;
    snapshots->schedule =
        schedule_make(sph->settings.output.particles_every, sph->settings.time.duration, true);
    if (isnan(snapshots->schedule.every)) {
        snapshots->schedule.next = INFINITY;
        return OK;
    }
    results->crs = sph->basin.terrain.crs;
    TRY_ALLOCATE(run->arena, snapshots->batch, 2 * BATCH);
    TRY(results_time_axis(results, "time", "s", &snapshots->time));
    TRY(results_axis(results, (AxisInfo){"particle", .growing = true, .length = BATCH},
                     &snapshots->particle));
    TRY(results_variable(
        results,
        (VariableInfo){
            "particle_count", "1", "particles at this time", {snapshots->time}, .precise = true},
        &snapshots->count));
    TRY(results_attribute(results,
                          (Attribute){"particle_count", "sample_dimension", .text = "particle"}));
    for (size_t k = 0; k < PARTICLE_QUANTITIES; k++) {
        VariableInfo info = quantities[k];
        info.axes[0] = snapshots->particle;
        if (k == 3 && sph->basin.dimensions == 2)
            info.units = "m2";
        TRY(results_variable(results, info, &snapshots->quantities[k]));
    }
    return OK;
}

Status snapshots_write(Sph *sph, Run *run) {
    Snapshots *snapshots = &sph->snapshots;
    const Particles *particles = &sph->water.particles;
    const Basin *basin = &sph->basin;
    const Scales *scales = &basin->scales;
    Float4 *position = snapshots->batch, *velocity = position + BATCH;
    for (size_t first = 0; first < particles->count; first += BATCH) {
        size_t count = particles->count - first < BATCH ? particles->count - first : BATCH;
        device_download(run->device, position, particles->position + first, count * sizeof(Float4));
        device_download(run->device, velocity, particles->velocity + first, count * sizeof(Float4));
        TRY(run_device_status(run));
        for (size_t k = 0; k < count; k++) {
            Float4 at = position[k], u = velocity[k];
            double values[PARTICLE_QUANTITIES] = {
                basin_metres(basin, 0, at.x), basin_metres(basin, 1, at.y),
                basin_metres(basin, 2, at.z), at.w * scales->volume,
                u.x * scales->speed,          u.y * scales->speed,
                u.z * scales->speed,          u.w * scales->pressure};
            for (size_t q = 0; q < PARTICLE_QUANTITIES; q++)
                snapshots->quantities[q]->values[k] = values[q];
        }
        TRY(results_append_many(run->particles, snapshots->particle, count));
    }
    *snapshots->count->values = particles->count;
    return results_append(run->particles, snapshots->time, run->progress.time);
}
