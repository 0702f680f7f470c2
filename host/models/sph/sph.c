// The order of the model's work.
#include "device/atomics.h"
#include "models/sph/state.h"
#include "sph/kernels.h"

static const double sand_per_roughness_length = 30;
static const double furthest_move = 1.5; // in a step, and still within the reach of a wall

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

static Status prepare(void *state, Run *run) {
    Sph *sph = state;
    const SphSettings *settings = &sph->settings;
    run_set_timing(run, (Timing){.end = settings->time.duration});
    TRY(basin_read(run->arena, settings, &sph->basin));
    TRY(bodies_read(run->arena, settings, &sph->basin, &sph->bodies));
    TRY(sph_size_up(sph, run));
    TRY(boundaries_read(run->arena, settings, &sph->basin, &sph->bodies, &sph->boundaries,
                        &sph->water));
    set_physics(sph);
    sph_allow_for_inflow(sph, run);
    TRY(gauges_read(sph, run));
    TRY(maps_plan(sph, run));
    return sph_add_particles(sph, run);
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
    return maps_track_extremes(sph, run, 0, true);
}

static Status gauge_inflow(Sph *sph, Run *run) {
    boundaries_gauge_inflow(run->device, &sph->boundaries, &sph->basin, run->clock->time,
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

static Status report_instability(Sph *sph, Run *run, double time, int rank) {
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
                  time, basin_metres(basin, 0, at.x), y, basin_metres(basin, 2, at.z),
                  !isnan(sph->settings.time.step) ? "Shorten time.step, or leave it out"
                  : sph->settings.numerics.node
                      ? "Go back to the default numerics, or lower numerics.courant"
                      : "Try numerics.courant: 0.2, and look there for a gap or a solid thinner "
                        "than the spacing");
}

static Status step(void *state, Run *run, double until, double *reached) {
    Sph *sph = state;
    SphWater *water = &sph->water;
    Device *device = run->device;
    const SphScales *scales = &sph->basin.scales;
    const SphTally *tally = &sph->store.tally;
    size_t count = water->particles.count, own = count - tally->ghosts;
    TRY(balance_adjust(sph, run));

    double time = run->clock->time;
    double fastest = tally->fastest ? sqrtf(ordered_to_float(tally->fastest)) : 0;
    SphStepPlan plan = plan_step(&sph->limits, fastest, (until - time) / scales->time);
    double next_time = plan.reaches_record ? until : time + plan.dt * scales->time;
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

    *reached = next_time;
    run->updates += own;
    sph->forces.is_measured = false;
    if (unstable_rank(sph, run) >= 0)
        return report_instability(sph, run, next_time, unstable_rank(sph, run));
    STAGE(run, "probes", gauges_sense(sph, run, plan.dt));
    bool maps_are_due = recorder_is_due(&run->recorder, &sph->maps.stream, next_time);
    TRY_STAGE(run, "maps", maps_track_extremes(sph, run, next_time, maps_are_due));
    return OK;
}

static Status sample(void *state, Run *run) {
    TRY(gauges_sample(state, run));
    return maps_sample(state, run, true);
}

static Status checkpoint_state(void *state, Run *run, Checkpoint *checkpoint) {
    return sph_checkpoint(state, run, checkpoint);
}

static void release(void *state) { halos_release(&((Sph *)state)->halos); }

static const CheckCase check_case = {
    "model: sph\n"
    "domain: {min: [0, 0, 0], max: [0.8, 0.4, 0.5]}\n"
    "solids: [{name: pier, box: {min: [0.4, 0.1, 0], max: [0.5, 0.25, 0.5]}}]\n"
    "water: [{box: {min: [0, 0, 0], max: [0.4, 0.4, 0.3]}}]\n"
    "probes: {points: {bed: [0.3, 0.2, 0.05]}}\n",
    {"spacing: 0.05\ntime: {duration: 0.06}\n", "spacing: 0.025\ntime: {duration: 0.04}\n",
     "spacing: 0.0125\ntime: {duration: 0.02}\n", "spacing: 0.00625\ntime: {duration: 0.01}\n",
     "spacing: 0.004\ntime: {duration: 0.006}\n"},
    {"max_speed", "probe_pressure", "pier_force_x"},
    .tolerance = 0.01};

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
    .check = &check_case,
    .settings = sph_settings,
    .state_size = sizeof(Sph),
    .shares_work = true,
    .prepare = prepare,
    .start = start,
    .step = step,
    .sample = sample,
    .checkpoint = checkpoint_state,
    .checkpoint_version = 1,
    .name_format4 = sph_name_format4,
    .release = release,
};
