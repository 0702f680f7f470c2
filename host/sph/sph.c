// The order of the model's work.
#include "sph/sph.h"

#include "device/atomics.h"
#include "sph/fill.h"
#include "sph/kernels.h"
#include "sph/state.h"

static const double sand_per_roughness_length = 30;
static const double furthest_move = 1.5; // in a step, and still within the reach of a wall
static const double most_records = 1e8;

static void set_physics(Sph *sph) {
    const SphSettings *settings = &sph->settings;
    const Scales *scales = &sph->basin.scales;
    const Bodies *bodies = &sph->bodies;
    double viscosity = settings->viscosity / (scales->length * scales->speed);
    sph->water.physics = (Physics){
        .viscosity = (float)viscosity,
        .least_viscosity = (float)fmax(settings->numerics.damping, viscosity),
        .mixing_length = (float)settings->numerics.smagorinsky,
        .roughness_length =
            (float)(settings->roughness / sand_per_roughness_length / scales->length),
        .still_level = (float)bodies->still_level,
        .carried_pressure = settings->numerics.scheme == SCHEME_INCREMENTAL ? 1.0f : 0.0f};
    sph->limits = (StepLimits){&settings->numerics, sph->basin.dimensions,
                               fmax(bodies->deepest + sph->boundaries.highest_rise, 1), viscosity,
                               settings->time.step / scales->time};
    // Jets from an impact reach a few times the speed that drives it, never twenty.
    sph->plausible_speed = 20 * (sqrt(2 * (bodies->highest + sph->boundaries.highest_rise + 1)) +
                                 bodies->fastest + sph->boundaries.fastest_piston);
}

static Status check_interval(const Node *node, const char *key, double every, double duration) {
    if (duration / every > most_records)
        return BAD_CASE(node, key, "%s is %g s, which gives %.2g records in %g s", key, every,
                        duration / every, duration);
    return OK;
}

static Status prepare(void *state, Run *run) {
    Sph *sph = state;
    const SphSettings *settings = &sph->settings;
    double duration = settings->time.duration;
    TRY(check_interval(settings->probes.node, "every", settings->probes.every, duration));
    TRY(check_interval(settings->output.node, "every", settings->output.every, duration));
    TRY(check_interval(settings->output.node, "particles_every", settings->output.particles_every,
                       duration));
    TRY(basin_read(run->arena, settings, &sph->basin));
    TRY(bodies_read(run->arena, settings, &sph->basin, &sph->bodies));
    TRY(sph_size_up(sph, run));
    TRY(boundaries_read(run->arena, settings, &sph->basin, &sph->bodies, &sph->boundaries,
                        &sph->water));
    set_physics(sph);
    return gauges_read(sph, run);
}

void sph_sort_and_search(Sph *sph, Run *run, size_t arrivals) {
    Device *device = run->device;
    STAGE(run, "sort", particles_sort(device, &sph->store, &sph->water, arrivals));
    STAGE(run, "neighbours", particles_find_neighbours(device, &sph->store, &sph->water));
    if (sph->store.tally.patches_wanted)
        STAGE(run, "ground", patches_follow_water(device, &sph->basin, &sph->pool, &sph->water));
    run_report(run, "particles", sph->water.particles.count);
}

static Status start(void *state, Run *run) {
    Sph *sph = state;
    Water *water = &sph->water;
    size_t count = sph->first_count;
    if (count == 0)
        TRY(sph_fill(&sph->basin, &sph->bodies, NULL, NULL, &count));
    if (count == 0 || count > MOST_PARTICLES)
        return BAD_CASE(sph->settings.node, "water",
                        count ? "there is too much water for one device"
                              : "there is no water outside the solids");
    TRY(patches_start(run, &sph->basin, &sph->pool, water));
    boundaries_start(run->device, water);
    particles_reserve(run->device, &sph->store, water, count);
    TRY(run_device_status(run));
    TRY(sph_fill(&sph->basin, &sph->bodies, run->device, &water->particles, &count));
    water->step.speed_limit = (float)sph->plausible_speed;
    sph_sort_and_search(sph, run, count);
    TRY(maps_start(sph, run));
    TRY(gauges_start(sph, run));
    gauges_sense(sph, run, INFINITY);
    maps_track_extremes(sph, run, true);
    return snapshots_start(sph, run);
}

static void relax_pressure(Device *device, Water *water, int sweeps) {
    Particles *particles = &water->particles;
    for (int sweep = 2; sweep <= sweeps; sweep++) {
        set_sweep_weights(sweep, &water->step);
        sph_sweep_pressure(device, particles->count, water);
        float *newest = particles->older_change;
        particles->older_change = particles->change;
        particles->change = newest;
    }
}

static Status report_instability(Sph *sph, Run *run) {
    const Basin *basin = &sph->basin;
    Float4 at;
    device_download(run->device, &at, sph->water.particles.position + sph->store.tally.unstable - 1,
                    sizeof at);
    char y[48] = "";
    if (basin->dimensions == 3)
        snprintf(y, sizeof y, "y = %.7g m, ", basin_metres(basin, 1, at.y));
    TRY(maps_sample(sph, run, false));
    TRY(results_rewrite_fixed(run->results));
    return FAILED("the flow became unstable at t = %.6g s, near x = %.7g m, %sz = %.7g m. %s. The "
                  "results so far are kept.",
                  run->progress.time, basin_metres(basin, 0, at.x), y, basin_metres(basin, 2, at.z),
                  !isnan(sph->settings.time.step) ? "Shorten time.step, or leave it out"
                  : sph->settings.numerics.node
                      ? "Go back to the default numerics, or lower numerics.courant"
                      : "Try numerics.courant: 0.2, and look there for a gap or a solid thinner "
                        "than the spacing");
}

static Status step(void *state, Run *run) {
    Sph *sph = state;
    Water *water = &sph->water;
    Device *device = run->device;
    const Scales *scales = &sph->basin.scales;
    size_t count = water->particles.count;
    if (count + sph->store.tally.splitting > MOST_PARTICLES)
        return FAILED("at t = %g s the inflow has brought more particles than one device can hold",
                      run->progress.time);

    double time = run->progress.time;
    double record = fmin(fmin(sph->maps.schedule.next, sph->gauges.schedule.next),
                         sph->snapshots.schedule.next);
    double fastest = count > 0 ? sqrtf(ordered_to_float(sph->store.tally.fastest)) : 0;
    StepPlan plan = plan_step(&sph->limits, fastest, (record - time) / scales->time);
    double next_time = plan.reaches_record ? record : time + plan.dt * scales->time;
    water->step.dt = (float)plan.dt;
    water->step.relaxation = (float)plan.relaxation;
    water->step.speed_limit =
        (float)fmin(sph->plausible_speed, isnan(sph->limits.fixed_dt) ? 4 * furthest_move / plan.dt
                                                                      : furthest_move / plan.dt);
    boundaries_move_pistons(&sph->boundaries, scales, time, next_time, water);

    STAGE(run, "sides", boundaries_gauge_inflow(device, &sph->boundaries, time, water));
    STAGE(run, "predict", sph_predict(device, count, water));
    STAGE(run, "walls", sph_apply_walls(device, count, water));
    STAGE(run, "divergence", sph_pose_pressure(device, count, water));
    STAGE(run, "pressure", relax_pressure(device, water, plan.sweeps));
    STAGE(run, "correct", sph_correct(device, count, water));
    STAGE(run, "move", sph_move(device, count, water));
    STAGE(run, "sides", particles_split(device, &sph->store, water));
    sph_sort_and_search(sph, run, sph->store.tally.splitting);
    boundaries_move_pistons(&sph->boundaries, scales, next_time, next_time, water);

    run->progress = (spindrift_progress){next_time / sph->settings.time.duration, next_time,
                                         run->progress.steps + 1, run->progress.updates + count};
    if (sph->store.tally.unstable)
        return report_instability(sph, run);
    run->finished = next_time >= sph->settings.time.duration * (1 - 1e-12);
    STAGE(run, "probes", gauges_sense(sph, run, plan.dt));
    STAGE(run, "maps",
          maps_track_extremes(sph, run, next_time >= sph->maps.schedule.next * (1 - 1e-12)));
    return OK;
}

static Status write(void *state, Run *run) {
    Sph *sph = state;
    double time = run->progress.time;
    if (schedule_take(&sph->gauges.schedule, time)) {
        TRY(gauges_sample(sph, run));
        TRY(results_append(run->results, sph->gauges.time, time));
    }
    if (schedule_take(&sph->maps.schedule, time)) {
        TRY(maps_sample(sph, run, false));
        TRY(results_append(run->results, sph->maps.time, time));
        TRY(results_rewrite_fixed(run->results));
    }
    return schedule_take(&sph->snapshots.schedule, time) ? snapshots_write(sph, run) : OK;
}

static Status sample(void *state, Run *run) {
    TRY(gauges_sample(state, run));
    return maps_sample(state, run, true);
}

static Status exchange(void *state, Run *run, Checkpoint *checkpoint) {
    return sph_exchange(state, run, checkpoint);
}

const Model sph_model = {
    .name = "sph",
    .summary = "Water with a free surface, by explicit incompressible SPH",
    .example = "model: sph\n"
               "title: A solitary wave meets a sea wall\n"
               "spacing: 0.05\n"
               "domain: {min: [0, -1], max: [30, 1.5]}\n"
               "terrain: {profile: [[0, -1], [15, -1], [30, 0.5]]}\n"
               "solids:\n"
               "  - {name: wall, box: {min: [26, 0], max: [26.3, 0.5]}}\n"
               "water:\n"
               "  - level: 0\n"
               "  - solitary_wave: {height: 0.25, crest: 8}\n"
               "boundaries: {x_min: open}\n"
               "time: {duration: 8}\n"
               "probes: {every: 0.05, points: {toe: [15], shore: [24]}}\n"
               "output: {every: 1}\n",
    .settings = sph_settings,
    .state_size = sizeof(Sph),
    .prepare = prepare,
    .start = start,
    .step = step,
    .write = write,
    .sample = sample,
    .exchange = exchange,
};
