// Every particle, as a CF contiguous ragged array: particle_count says how many each time has.
#include "models/sph/state.h"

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
    SphSnapshots *snapshots = &sph->snapshots;
    Results *results = run->particles;
    snapshots->schedule =
        schedule_make(sph->settings.output.particles_every, sph->settings.time.duration, true);
    if (isnan(snapshots->schedule.every)) {
        snapshots->schedule.next = INFINITY;
        return OK;
    }
    results->crs = sph->basin.terrain.crs;
    TRY(results_time_axis(results, "time", "s", &snapshots->time));
    TRY(results_axis(results, (AxisInfo){"particle", .growing = true, .length = SPH_BATCH_SIZE},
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
    SphSnapshots *snapshots = &sph->snapshots;
    const SphParticles *particles = &sph->water.particles;
    const SphBasin *basin = &sph->basin;
    const SphScales *scales = &basin->scales;
    for (size_t first = 0; first < particles->count; first += SPH_BATCH_SIZE) {
        size_t count = batch_download(sph->batch, first);
        TRY(run_device_status(run));
        for (size_t k = 0; k < count; k++) {
            SphParticle own = sph->batch->own[k];
            double values[PARTICLE_QUANTITIES] = {
                basin_metres(basin, 0, own.at.x), basin_metres(basin, 1, own.at.y),
                basin_metres(basin, 2, own.at.z), own.volume * scales->volume,
                own.velocity.x * scales->speed,   own.velocity.y * scales->speed,
                own.velocity.z * scales->speed,   own.pressure * scales->pressure};
            for (size_t q = 0; q < PARTICLE_QUANTITIES; q++)
                snapshots->quantities[q]->values[k] = values[q];
        }
        TRY(results_append_shared(run->particles, snapshots->particle, count));
    }
    size_t total = 0;
    TRY(results_end_shared(run->particles, snapshots->particle, &total));
    *snapshots->count->values = (double)total;
    return results_append(run->particles, snapshots->time, run->progress.time);
}
