// A model that owns SPH solvers of different spacing, which start and end during its run.
#include "support.h"

#include "run/simulation.h"
#include "water/sph/readings.h"
#include "water/sph/storage.h"

enum { MOST_ZONES = 2, MOST_CELLS = 64, MOST_LOAD_VALUES = 64 };
static const double leg = 0.0625, duration = 4 * leg; // zones start and end between legs

// ---- The model ----

typedef struct {
    const Node *node;
    double spacing, start, end;
    SphDomain domain;
    WaterSettings scene;
    SphNumerics numerics;
    Vector probe;
} ZoneSettings;

typedef struct {
    const Node *node;
    CommonSettings common;
    LIST_OF(ZoneSettings) zones;
    SphSolver *solvers[MOST_ZONES]; // NULL unless the zone is live
    Stream legs;
} Zones;

static const Setting zone_settings[] = {{NUMBER(ZoneSettings, spacing, "m")},
                                        {NUMBER(ZoneSettings, start, "s")},
                                        {NUMBER(ZoneSettings, end, "s")},
                                        {GROUP(ZoneSettings, domain, sph_domain_settings)},
                                        {INCLUDE(ZoneSettings, scene, water_settings)},
                                        {GROUP(ZoneSettings, numerics, sph_numerics_settings)},
                                        {VECTOR(ZoneSettings, probe, "m", 3, 3)},
                                        {0}};

static const Setting zones_settings[] = {{INCLUDE(Zones, common, common_settings)},
                                         {LIST(Zones, zones, GROUP_ITEM(zone_settings))},
                                         {0}};

// What a zone shows as it ends. It has no padding.
typedef struct {
    double probe[GAUGE_QUANTITIES], runup, volume, loads[MOST_LOAD_VALUES], particles;
    HazardCell map[MOST_CELLS];
} Readings;

typedef struct {
    Readings zones[MOST_ZONES];
    size_t bytes_left; // on the device, once the last has closed
} Outcome;

static Outcome outcome;

static Status open_zone(Zones *zones, size_t k, Run *run) {
    const ZoneSettings *zone = &zones->zones.items[k];
    SphProblem problem = {zone->node,           &zone->scene,      zone->domain,
                          zone->spacing,        .viscosity = 1e-6, .numerics = zone->numerics,
                          .start = zone->start, .end = zone->end,  .fixed_step = NAN,
                          .arrival_rise = NAN};
    ProbeSite probe = {"probe", {zone->probe.at[0], zone->probe.at[1], zone->probe.at[2]}};
    TRY(sph_solver_open(&problem, (SphResources){run->device, run->ranks, &run->stages, 1e8},
                        &zones->solvers[k]));
    TRY(sph_solver_start(zones->solvers[k], &probe, 1));
    sph_solver_track_extremes(zones->solvers[k], zone->start, 0);
    return OK;
}

static void keep_cell(void *map, size_t index, const HazardCell *cell) {
    require(index < MOST_CELLS, "the map has a cell %zu", index);
    ((HazardCell *)map)[index] = *cell;
}

static Status close_zone(Zones *zones, size_t k, Run *run) {
    SphSolver *solver = zones->solvers[k];
    Readings *last = &outcome.zones[k];
    double *values[GAUGE_QUANTITIES];
    for (size_t q = 0; q < GAUGE_QUANTITIES; q++)
        values[q] = &last->probe[q];
    TRY(sph_solver_read_probes(solver, values));
    TRY(sph_solver_read_totals(solver, &last->runup, &last->volume));
    SphLayout layout = sph_solver_layout(solver);
    assert_true(layout.structures->count * load_size(layout.load_profile) <= MOST_LOAD_VALUES);
    double *loads = device_clone(run->device, last->loads, MOST_LOAD_VALUES, sizeof *loads);
    TRY(sph_solver_measure_loads(solver, loads));
    device_download(run->device, last->loads, loads, sizeof last->loads);
    device_free(run->device, loads);
    TRY(sph_solver_read_map(solver, false, (HazardSink){keep_cell, last->map}));
    last->particles = sph_solver_statistics(solver).particles;
    sph_solver_close(solver);
    zones->solvers[k] = NULL;
    outcome.bytes_left = device_usage(run->device).bytes;
    return OK;
}

// The zones take their own steps, in turn.
static Status step(void *state, Run *run, double until, double *reached) {
    Zones *zones = state;
    size_t count = zones->zones.count;
    double times[MOST_ZONES] = {run->clock->time, run->clock->time};
    for (size_t k = 0; k < count; k++)
        if (zones->zones.items[k].start == run->clock->time)
            TRY(open_zone(zones, k, run));
    for (bool busy = true; busy;) {
        busy = false;
        for (size_t k = 0; k < count; k++) {
            if (!zones->solvers[k] || times[k] == until)
                continue;
            SphStepReport report;
            TRY(sph_solver_step(zones->solvers[k], times[k], until, &report));
            sph_solver_track_extremes(zones->solvers[k], report.reached, report.reached - times[k]);
            times[k] = report.reached;
            busy = true;
        }
    }
    for (size_t k = 0; k < count; k++)
        if (zones->zones.items[k].end == until)
            TRY(close_zone(zones, k, run));
    *reached = until;
    return OK;
}

static Status checkpoint_zones(void *state, Run *run, Checkpoint *checkpoint) {
    Zones *zones = state;
    double time = run->clock->time;
    for (size_t k = 0; k < zones->zones.count; k++) {
        if (time <= zones->zones.items[k].start || time >= zones->zones.items[k].end)
            continue;
        if (checkpoint->loading)
            TRY(open_zone(zones, k, run));
        ParticleTable particles = sph_solver_particles(zones->solvers[k]);
        TRY(sph_solver_checkpoint(zones->solvers[k], &particles,
                                  checkpoint_name("zones/%zu/", k).text, time, checkpoint));
    }
    return OK;
}

static Status nothing(void *state, Run *run) { return OK; }

static Status prepare(void *state, Run *run) {
    Zones *zones = state;
    run_set_timing(run, (Timing){.end = duration});
    zones->legs = (Stream){leg, .fill = nothing};
    return recorder_add(&run->recorder, &zones->legs);
}

static void release(void *state) {
    for (size_t k = 0; k < MOST_ZONES; k++)
        sph_solver_close(((Zones *)state)->solvers[k]);
}

static const Model zones_model = {.name = "zones",
                                  .settings = zones_settings,
                                  .state_size = sizeof(Zones),
                                  .prepare = prepare,
                                  .start = nothing,
                                  .step = step,
                                  .sample = nothing,
                                  .checkpoint = checkpoint_zones,
                                  .checkpoint_version = 1,
                                  .release = release};

// ---- Its runs ----

static const char *backend;

// A slice that a wave fills, so that particles split and arrays grow.
#define FLUME \
    "- {spacing: 0.05, start: 0, end: 0.25, domain: {min: [0, 0], max: [2, 1]}, " \
    "water: [{level: 0.3}], boundaries: {x_min: {wave: wave.csv}}, probe: [0.3, 0, 0.1]}\n"
// A dam break against a pier.
#define TANK(spacing, start, end) \
    "- {spacing: " #spacing ", start: " #start ", end: " #end ", probe: [5.4, 0.24, 0.1], " \
    "domain: {min: [5, 0, 0], max: [6.28, 0.48, 1]}, " \
    "water: [{box: {min: [5, 0, 0], max: [5.48, 0.48, 0.4]}}], " \
    "solids: [{name: pier, box: {min: [5.56, 0.16, 0], max: [5.72, 0.32, 1]}}]}\n"
#define BRIEF_TANK TANK(0.08, 0.0625, 0.1875)

static Simulation *open_zones(const char *zones) {
    Simulation *simulation = NULL;
    test_file("wave.csv", "time,level\n0,0\n0.05,0.3\n1,0.3\n");
    const char *path =
        test_file("zones.yaml", arena_format(test_arena(), "model: zones\nzones:\n%s", zones));
    assert_ok(spindrift_open_on(path, SPINDRIFT_ALONE, &simulation));
    simulation->unlisted_model = &zones_model;
    assert_ok(spindrift_set_backend(simulation, backend));
    assert_ok(spindrift_set_output(simulation, arena_format(test_arena(), "%s.nc", path)));
    return simulation;
}

static Outcome finish(Simulation *simulation) {
    memset(&outcome, 0, sizeof outcome);
    assert_ok(spindrift_advance(simulation, INFINITY));
    assert_ok(spindrift_close(simulation));
    return outcome;
}

static void each_gives_what_it_gives_alone(void **state) {
    Outcome both = finish(open_zones(FLUME BRIEF_TANK));
    Outcome flume = finish(open_zones(FLUME)), tank = finish(open_zones(BRIEF_TANK));
    assert_memory_equal(&both.zones[0], &flume.zones[0], sizeof(Readings));
    assert_memory_equal(&both.zones[1], &tank.zones[0], sizeof(Readings));
    assert_true(both.zones[0].particles > 1.05 * 2 * 0.3 / (0.05 * 0.05));
    assert_near(both.zones[1].volume, 0.48 * 0.48 * 0.4, 0.003);
    assert_true(both.zones[1].loads[LOAD_FORCE] > 0);
}

static void both_resume_from_one_checkpoint(void **state) {
    Simulation *simulation = open_zones(FLUME BRIEF_TANK);
    assert_ok(spindrift_advance(simulation, 2 * leg));
    assert_ok(spindrift_checkpoint(simulation));
    Outcome whole = finish(simulation);
    simulation = open_zones(FLUME BRIEF_TANK);
    assert_ok(spindrift_set_resume(simulation, true));
    assert_ok(spindrift_start(simulation));
    assert_true(spindrift_get_progress(simulation).time == 2 * leg);
    Outcome resumed = finish(simulation);
    assert_memory_equal(resumed.zones, whole.zones, sizeof whole.zones);
}

static void a_late_start_only_shifts_the_times(void **state) {
    Outcome both = finish(open_zones(TANK(0.08, 0, 0.125) TANK(0.08, 0.125, 0.25)));
    size_t arrivals = 0;
    for (size_t k = 0; k < MOST_CELLS; k++) {
        const HazardCell *early = &both.zones[0].map[k], *late = &both.zones[1].map[k];
        assert_near(late->of[HAZARD_MAX_DEPTH], early->of[HAZARD_MAX_DEPTH], 1e-5);
        assert_int_equal(late->of[HAZARD_ARRIVAL_TIME] > 0, early->of[HAZARD_ARRIVAL_TIME] > 0);
        if (early->of[HAZARD_ARRIVAL_TIME] > 0) {
            assert_near(late->of[HAZARD_ARRIVAL_TIME], early->of[HAZARD_ARRIVAL_TIME] + 2 * leg,
                        1e-6);
            arrivals++;
        }
    }
    assert_true(arrivals > 0);
}

// The device keeps scratch memory for its sorts, so two of a zone are set beside one.
static void a_zone_that_ends_leaves_no_memory_behind(void **state) {
    assert_int_equal(finish(open_zones(FLUME FLUME)).bytes_left,
                     finish(open_zones(FLUME)).bytes_left);
}

static void one_that_does_not_fit_is_refused(void **state) {
    Simulation *simulation = open_zones(FLUME TANK(0.002, 0.0625, 0.125));
    assert_refused(spindrift_advance(simulation, INFINITY), "zones.yaml:4: spacing 0.002 m gives");
    spindrift_close(simulation);
}

int main(int argc, char **argv) {
    backend = backend_name(device_backend(test_open_device(argc, argv)));
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_gives_what_it_gives_alone),
                                       cmocka_unit_test(both_resume_from_one_checkpoint),
                                       cmocka_unit_test(a_late_start_only_shifts_the_times),
                                       cmocka_unit_test(a_zone_that_ends_leaves_no_memory_behind),
                                       cmocka_unit_test(one_that_does_not_fit_is_refused)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
