// The order of the model's work.
#include "models/sph/sph.h"

#include "device/atomics.h"
#include "models/sph/state.h"
#include "sph/kernels.h"

static const double sand_per_roughness_length = 30;
static const double furthest_move = 1.5; // in a step, and still within the reach of a wall
static const double most_records = 1e8;

static void set_physics(Sph *sph) {
    const SphSettings *settings = &sph->settings;
    const SphScales *scales = &sph->basin.scales;
    const SphInitialWater *bodies = &sph->bodies;
    double viscosity = settings->viscosity / (scales->length * scales->speed);
    sph->water.physics = (SphPhysics){
        .viscosity = (float)viscosity,
        .least_viscosity = (float)fmax(settings->numerics.damping, viscosity),
        .mixing_length = (float)settings->numerics.smagorinsky,
        .roughness_length =
            (float)(settings->roughness / sand_per_roughness_length / scales->length),
        .still_level = (float)bodies->still_level,
        .carried_pressure = settings->numerics.scheme == SCHEME_INCREMENTAL ? 1.0f : 0.0f};
    sph->limits = (SphStepLimits){&settings->numerics, sph->basin.dimensions,
                                  fmax(bodies->deepest + sph->boundaries.highest_rise, 1),
                                  viscosity, settings->time.step / scales->time};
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
    sph_allow_for_inflow(sph, run);
    return gauges_read(sph, run);
}

static Status sort(Sph *sph, Run *run, size_t arrivals) {
    TRY(halos_migrate(run, &sph->halos, sph->batch, &arrivals));
    particles_sort(run->device, &sph->store, &sph->water, arrivals,
                   sph->balance.slices.subdomains[run->ranks->rank]);
    return halos_link(run, &sph->halos, &sph->water);
}

Status sph_sort_and_search(Sph *sph, Run *run, size_t arrivals) {
    SphWater *water = &sph->water;
    const SphTally *tally = &sph->store.tally;
    STAGE(run, "sort", TRY(sort(sph, run, arrivals)));
    STAGE(run, "neighbours", particles_find_neighbours(run->device, &sph->store, water));
    TRY(balance_share_tally(sph, run));
    water->step.top = tally->highest ? ordered_to_float(tally->highest) : 0;
    if (tally->patches_wanted)
        STAGE(run, "ground", TRY(patches_follow_water(run, &sph->basin, &sph->pool, water)));
    balance_report(sph, run);
    return OK;
}

Status sph_merge_samples(Sph *sph, Run *run) {
    TRY(halos_merge(run, &sph->halos, sph->gauges.probe_args.probes,
                    sph->gauges.probe_count * sizeof(SphProbe)));
    return halos_merge(run, &sph->halos, sph->pool.cells,
                       sph->pool.count * sph->pool.cells_per_patch * sizeof(SphMapCell));
}

static Status start(void *state, Run *run) {
    Sph *sph = state;
    SphWater *water = &sph->water;
    TRY_ALLOCATE(run->arena, sph->batch, 1);
    sph->batch->device = run->device;
    sph->batch->water = water;
    sph->batch->store = &sph->store;
    TRY(halos_start(run, &sph->halos));
    TRY(patches_start(run, &sph->basin, &sph->pool, water));
    TRY(boundaries_start(run, &sph->boundaries, water));
    water->step.speed_limit = (float)sph->plausible_speed;
    TRY(first_water_place(sph, run));
    TRY(maps_start(sph, run));
    TRY(gauges_start(sph, run));
    TRY(forces_start(sph, run));
    gauges_sense(sph, run, INFINITY);
    TRY(maps_track_extremes(sph, run, true));
    return snapshots_start(sph, run);
}

static Status gauge_inflow(Sph *sph, Run *run) {
    boundaries_gauge_inflow(run->device, &sph->boundaries, &sph->basin, run->progress.time,
                            &sph->water);
    for (int k = 0; k < UPRIGHT_SIDES; k++) {
        const SphSide *side = &sph->water.sides[k];
        TRY(halos_merge(run, &sph->halos, side->inflow, side->gauge_count * sizeof *side->inflow));
    }
    return OK;
}

static Status assemble_pressure(Sph *sph, Run *run) {
    TRY(halos_update_predicted(run, &sph->halos, &sph->water));
    sph_assemble_pressure(run->device, sph->water.particles.count, &sph->water);
    return halos_update_change(run, &sph->halos, &sph->water);
}

static Status relax_pressure(Sph *sph, Run *run, int sweeps) {
    SphWater *water = &sph->water;
    for (int sweep = 2; sweep <= sweeps; sweep++) {
        set_sweep_weights(sweep, &water->step);
        sph_sweep_pressure(run->device, water->particles.count, water);
        SWAP(water->particles.increment, water->particles.next_increment);
        TRY(halos_update_change(run, &sph->halos, water));
    }
    return OK;
}

// The last rank that has an unstable particle, or -1.
static int unstable_rank(const Sph *sph, const Run *run) {
    int rank = run->ranks->count - 1;
    while (rank >= 0 && !sph->balance.reports[rank].tally.unstable)
        rank--;
    return rank;
}

static Status report_instability(Sph *sph, Run *run, int rank) {
    const SphBasin *basin = &sph->basin;
    Float4 at = {0, 0, 0, 0};
    if (rank == run->ranks->rank)
        device_download(run->device, &at,
                        sph->water.particles.position + sph->store.tally.unstable - 1, sizeof at);
    TRY(ranks_broadcast(run->ranks, rank, &at, sizeof at));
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
    SphWater *water = &sph->water;
    Device *device = run->device;
    const SphScales *scales = &sph->basin.scales;
    const SphTally *tally = &sph->store.tally;
    size_t count = water->particles.count, own = count - tally->ghosts;
    TRY(balance_adjust(sph, run));

    double time = run->progress.time;
    double record = fmin(fmin(sph->maps.schedule.next, sph->gauges.schedule.next),
                         sph->snapshots.schedule.next);
    double fastest = tally->fastest ? sqrtf(ordered_to_float(tally->fastest)) : 0;
    SphStepPlan plan = plan_step(&sph->limits, fastest, (record - time) / scales->time);
    double next_time = plan.reaches_record ? record : time + plan.dt * scales->time;
    water->step.dt = (float)plan.dt;
    water->step.relaxation = (float)plan.relaxation;
    water->step.speed_limit =
        (float)fmin(sph->plausible_speed, isnan(sph->limits.fixed_dt) ? 4 * furthest_move / plan.dt
                                                                      : furthest_move / plan.dt);
    boundaries_move_pistons(&sph->boundaries, scales, time, next_time, water);

    STAGE(run, "sides", TRY(gauge_inflow(sph, run)));
    STAGE(run, "predict", sph_predict(device, count, water));
    STAGE(run, "walls", sph_apply_walls(device, count, water));
    STAGE(run, "divergence", TRY(assemble_pressure(sph, run)));
    STAGE(run, "pressure", TRY(relax_pressure(sph, run, plan.sweeps)));
    STAGE(run, "correct", sph_correct(device, count, water));
    STAGE(run, "move", sph_move(device, count, water));
    STAGE(run, "sides", TRY(particles_split(device, &sph->store, water)));
    TRY(sph_sort_and_search(sph, run, tally->splitting));
    boundaries_move_pistons(&sph->boundaries, scales, next_time, next_time, water);

    run->progress = (spindrift_progress){next_time / sph->settings.time.duration, next_time,
                                         run->progress.steps + 1, run->progress.updates + own};
    if (unstable_rank(sph, run) >= 0)
        return report_instability(sph, run, unstable_rank(sph, run));
    run->finished = next_time >= sph->settings.time.duration * (1 - 1e-12);
    STAGE(run, "probes", gauges_sense(sph, run, plan.dt));
    STAGE(run, "maps",
          TRY(maps_track_extremes(sph, run, next_time >= sph->maps.schedule.next * (1 - 1e-12))));
    return OK;
}

static Status write(void *state, Run *run) {
    Sph *sph = state;
    double time = run->progress.time;
    if (schedule_take(&sph->gauges.schedule, time)) {
        TRY(gauges_sample(sph, run));
        TRY(forces_track_peaks(sph, run));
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

static void release(void *state) { halos_release(&((Sph *)state)->halos); }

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
    .shares_work = true,
    .prepare = prepare,
    .start = start,
    .step = step,
    .write = write,
    .sample = sample,
    .exchange = exchange,
    .release = release,
};
