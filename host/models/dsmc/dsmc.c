// The model: its set-up, and the order of a step.
#include "base/text.h"
#include "models/dsmc/state.h"

// For a domain that is full at the density which sets the particles' weight.
static Status check_size(Dsmc *dsmc, Run *run) {
    const DsmcSettings *settings = &dsmc->settings;
    double particles = settings->particles_per_cell * (double)dsmc->bin_count,
           shares[DSMC_MAX_SPECIES];
    for (int side = 0; side < DSMC_SIDE_COUNT; side++)
        if (dsmc->world.sides[side] == DSMC_SIDE_RESERVOIR)
            particles += dsmc_inflow(dsmc, side, 0, shares) * (double)dsmc->members.count;
    double sorting = device_traits(run->device).binning_bytes;
    double bytes =
        particles * (dsmc_bytes_each(dsmc) + sorting) * (dsmc->is_open ? 1.2 : 1) +
        12 * (double)dsmc->bin_count + (dsmc->solids.count ? 20 : 8) * (double)dsmc->cell_count +
        2.0 * (double)(dsmc->facet_count * sizeof(DsmcFacet) +
                       dsmc->node_count * sizeof(DsmcBvhNode)) +
        dsmc_averages_bytes(&dsmc->fields.averages) + dsmc_averages_bytes(&dsmc->tallies);
    if (!run_fits(run, bytes))
        return BAD_CASE(settings->node, "particles_per_cell",
                        "%.3g particles in %.3g cells need %s; %s is free. Lower "
                        "particles_per_cell, grid.cells or ensembles.",
                        particles, (double)dsmc->bin_count, text_bytes(bytes).text,
                        text_bytes((double)device_info(run->device)->free_bytes).text);
    if (particles >= INT32_MAX)
        return BAD_CASE(settings->node, "particles_per_cell",
                        "this gives %.3g particles; the most is 2.1e9", particles);
    if (settings->particles_per_cell * (double)dsmc->cell_count < 1)
        return BAD_CASE(settings->node, "particles_per_cell",
                        "this gives the whole domain less than one particle");
    return OK;
}

static Status prepare(void *state, Run *run) {
    Dsmc *dsmc = state;
    dsmc->world.seed = (uint64_t)dsmc->settings.common.seed;
    TRY(dsmc_gas_read(&dsmc->settings.gas, &dsmc->gas));
    TRY(dsmc_read_grid(dsmc, run));
    TRY(dsmc_read_conditions(dsmc, run->arena));
    TRY(dsmc_read_solids(dsmc, run->arena));
    TRY(dsmc_choose_steps(dsmc));
    dsmc_plan_gas_averages(dsmc, dsmc->cell_count, &dsmc->fields);
    dsmc_plan_surfaces(dsmc);
    TRY(check_size(dsmc, run));
    TRY(dsmc_cut_cells(dsmc, run->arena));
    TRY(dsmc_read_probes(dsmc, run->arena));
    run->memory_needed += dsmc_averages_bytes(&dsmc->probes.averages);
    run_set_timing(run, (Timing){dsmc->step_count * dsmc->time_step, .tick = dsmc->time_step});
    TRY(dsmc_add_streams(dsmc, run));
    TRY(dsmc_add_particles(dsmc, run));
    run_report(run, "particles", dsmc_initial_count(dsmc) * (double)dsmc->settings.ensembles);
    run_report(run, "cells", (double)dsmc->cell_count);
    run_report(run, "molecules_per_particle", dsmc->scales.weight);
    run_report(run, "time_step", dsmc->time_step);
    run_report_text(run, "collision_model",
                    (const char *[]){"hard_sphere", "vhs", "vss", "none"}[dsmc->gas.collisions]);
    dsmc_judge_case(dsmc, run);
    return OK;
}

static void upload_world(Dsmc *dsmc, Device *device) {
    DsmcWorld *world = &dsmc->world;
    const DsmcGeometry *solids = &dsmc->solids;
    world->tallies = dsmc->tallies.open;
    world->walls = device_allocate(device, dsmc->surface_count, sizeof *world->walls);
    world->knots = device_allocate(device, dsmc->knot_count, sizeof *world->knots);
    dsmc_update_walls(dsmc, device, 0);
    if (solids->count == 0)
        return;
    world->clearance = device_clone(device, dsmc->clearance, dsmc->cell_count, sizeof(float));
    world->solids = (DsmcGeometry){
        device_clone(device, solids->bodies, (size_t)solids->count, sizeof(DsmcBody)),
        device_clone(device, solids->edges, dsmc->edge_count, sizeof(DsmcBodyEdge)),
        device_clone(device, solids->vertices, dsmc->vertex_count, sizeof(Vertex)),
        device_clone(device, solids->facets, dsmc->facet_count, sizeof(DsmcFacet)),
        device_clone(device, solids->nodes, dsmc->node_count, sizeof(DsmcBvhNode)),
        solids->tree,
        solids->count};
}

static Status start(void *state, Run *run) {
    Dsmc *dsmc = state;
    run->results->dense = true;
    TRY(dsmc_declare_fields(dsmc, run->results));
    TRY(dsmc_declare_surfaces(dsmc, run->results));
    TRY(dsmc_start_probes(dsmc, run));
    TRY(dsmc_averages_allocate(&dsmc->fields.averages, run));
    TRY(dsmc_averages_allocate(&dsmc->tallies, run));
    upload_world(dsmc, run->device);
    TRY(dsmc_start_collisions(dsmc, run));
    TRY(dsmc_start_inflow(dsmc, run));
    return dsmc_fill_domain(dsmc, run);
}

static Status step(void *state, Run *run, double until, double *reached) {
    (void)until; // it is a whole number of steps away
    Dsmc *dsmc = state;
    Device *device = run->device;
    Status status = OK;
    dsmc->world.step = ++dsmc->step;
    if (dsmc->walls_vary)
        dsmc_update_walls(dsmc, device, dsmc_time(dsmc) - dsmc->time_step / 2);
    STAGE(run, "move", dsmc_fly(dsmc, device, dsmc->world.time_step));
    if (dsmc->is_open)
        STAGE(run, "enter", status = dsmc_let_in(dsmc, run));
    TRY(status);
    bool sampling = dsmc_admit_step(dsmc, DSMC_TIMELINE_FIELDS);
    if (sampling)
        STAGE(run, "sample", dsmc_sample_unsorted(dsmc, device));
    STAGE(run, "sort", dsmc_sort(dsmc, device));
    if (dsmc_admit_step(dsmc, DSMC_TIMELINE_PROBES))
        STAGE(run, "probe", dsmc_sample_probes(dsmc, device));
    STAGE(run, "collide", dsmc_visit_bins(dsmc, device, sampling, dsmc->gas.collides));
    STAGE(run, "tidy", dsmc_tidy(dsmc, device));

    dsmc->is_sorted = true;
    *reached = dsmc_time(dsmc);
    run->updates += dsmc->present;
    run_report_share(run, "particles", dsmc->present);
    return OK;
}

static Status accumulate(void *state, Run *run) { return dsmc_accumulate(state, run); }

static Status sample(void *state, Run *run) { return dsmc_update_results(state, run); }

static Status checkpoint_state(void *state, Run *run, Checkpoint *checkpoint) {
    Dsmc *dsmc = state;
    TRY(dsmc_checkpoint(dsmc, run, checkpoint));
    run_report_share(run, "particles", dsmc->present);
    return OK;
}

static const CheckCase check_case = { // collisions cool the gas, by passing heat to its rotation
    "model: dsmc\n"
    "gas: {species: nitrogen, rotational_collisions: 1}\n"
    "initial: {number_density: 1.0e22, temperature: 600, rotational_temperature: 10}\n"
    "boundaries:\n"
    "  x_min: periodic\n"
    "  x_max: periodic\n"
    "  y_min: {wall: {temperature: 300}}\n"
    "  y_max: {wall: {temperature: 900}}\n"
    "particles_per_cell: 16\n"
    "time: {step: 5.0e-8, duration: 8.0e-7, average_from: 4.0e-7}\n",
    {"grid: {cells: [8, 16]}\ndomain: {min: [0, 0], max: [0.4 mm, 0.8 mm]}\n",
     "grid: {cells: [64, 16]}\ndomain: {min: [0, 0], max: [3.2 mm, 0.8 mm]}\n",
     "grid: {cells: [512, 16]}\ndomain: {min: [0, 0], max: [25.6 mm, 0.8 mm]}\n",
     "grid: {cells: [4096, 16]}\ndomain: {min: [0, 0], max: [204.8 mm, 0.8 mm]}\n"},
    {"temperature", "number_density"},
    .tolerance = 0.15,
    .bands = 4};

const Model dsmc_model = {
    .name = "dsmc",
    .summary = "Rarefied gas and wall heat transfer by direct simulation Monte Carlo",
    .example =
        "model: dsmc\n"
        "title: Argon past a hot cylinder\n"
        "gas: {species: argon}\n"
        "domain: {min: [0, 0], max: [3 mm, 1 mm]}\n"
        "grid: {cells: [60, 20]}\n"
        "initial: {pressure: 40 Pa, temperature: 280, velocity: [300, 0]}\n"
        "boundaries:\n"
        "  x_min: {reservoir: {pressure: 40 Pa, temperature: 280, velocity: [300, 0]}}\n"
        "  x_max: {reservoir: {pressure: 40 Pa, temperature: 280, velocity: [300, 0]}}\n"
        "  y_min: symmetry\n"
        "  y_max: {wall: {temperature: 280}}\n"
        "solids:\n"
        "  - {name: rod, circle: {centre: [1 mm, 0], radius: 0.25 mm}, wall: {temperature: 500}}\n"
        "particles_per_cell: 20\n"
        "time: {duration: 1.0e-4, average_from: 3.0e-5}\n",
    .check = &check_case,
    .settings = dsmc_settings,
    .state_size = sizeof(Dsmc),
    .shares_work = true,
    .prepare = prepare,
    .start = start,
    .step = step,
    .accumulate = accumulate,
    .sample = sample,
    .checkpoint = checkpoint_state,
    .checkpoint_version = 1,
    .name_format4 = dsmc_name_format4,
};
