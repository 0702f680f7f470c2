// The model: its parts, their set-up, and the order of a step.
#include "base/text.h"
#include "models/dsmc/columns.h"
#include "models/dsmc/conditions_read.h"
#include "models/dsmc/cut_cells.h"
#include "models/dsmc/format4.h"
#include "models/dsmc/gathering.h"
#include "models/dsmc/inflow.h"
#include "models/dsmc/initial_gas.h"
#include "models/dsmc/no_effect.h"
#include "models/dsmc/pressure_sides.h"
#include "models/dsmc/sliding.h"
#include "models/dsmc/world.h"

typedef struct {
    DsmcSettings settings;
    // What the case is:
    DsmcGas gas;
    DsmcGrid grid;
    DsmcConditions conditions;
    DsmcSolids solids;
    DsmcInitialGas initial;
    DsmcSteps steps;
    // What runs it:
    DsmcWorld world;
    DsmcWallStaging walls;
    DsmcPopulation population;
    DsmcInflow inflow;
    DsmcPressureSides pressure_sides;
    DsmcCollisions collisions;
    DsmcResolution resolution;
    DsmcRecords records;
} Dsmc;

// For a domain that is full at the density which sets the particles' weight.
static Status check_size(const Dsmc *dsmc, Run *run) {
    const DsmcGrid *grid = &dsmc->grid;
    const DsmcSolids *solids = &dsmc->solids;
    const DsmcSettings *settings = &dsmc->settings;
    double particles = settings->particles_per_cell * (double)grid->bin_count +
                       dsmc_total_inflow(&dsmc->inflow, 0) * (double)grid->members.count;
    double sorting = device_traits(run->device).binning_bytes;
    double bytes = particles * (dsmc_bytes_each(&dsmc->population) + sorting) *
                       (dsmc->conditions.count_varies ? 1.2 : 1) +
                   (grid->has_weights ? 20 : 16) * (double)grid->bin_count +
                   (solids->count ? 20 : 8) * (double)grid->cell_count +
                   2.0 * (double)(solids->facet_count * sizeof(DsmcFacet) +
                                  solids->node_count * sizeof(DsmcBvhNode)) +
                   dsmc_averages_bytes(&dsmc->records.fields.gas.averages) +
                   dsmc_averages_bytes(&dsmc->records.surfaces.tallies);
    if (!run_fits(run, bytes))
        return BAD_CASE(settings->node, "particles_per_cell",
                        "%.3g particles in %.3g cells need %s; %s is free. Lower "
                        "particles_per_cell, grid.cells or ensembles.",
                        particles, (double)grid->bin_count, text_bytes(bytes).text,
                        text_bytes((double)device_info(run->device)->free_bytes).text);
    if (particles >= INT32_MAX)
        return BAD_CASE(settings->node, "particles_per_cell",
                        "this gives %.3g particles; the most is 2.1e9", particles);
    if (settings->particles_per_cell * (double)grid->cell_count < 1)
        return BAD_CASE(settings->node, "particles_per_cell",
                        "this gives the whole domain less than one particle");
    return OK;
}

static Status read_case(Dsmc *dsmc, Run *run) {
    const DsmcSettings *settings = &dsmc->settings;
    TRY(dsmc_gas_read(&settings->gas, &dsmc->gas));
    TRY(dsmc_grid_read(run->arena, settings, run->ranks, &dsmc->grid));
    TRY(dsmc_conditions_read(run->arena, settings, &dsmc->gas, &dsmc->grid, &dsmc->conditions));
    TRY(dsmc_solids_read(run->arena, settings, &dsmc->conditions, &dsmc->solids));
    TRY(dsmc_gather_cells(run->arena, settings, &dsmc->solids, &dsmc->grid));
    TRY(dsmc_initial_gas_read(run->arena, settings, &dsmc->conditions, &dsmc->initial));
    TRY(dsmc_steps_choose(settings, &dsmc->conditions, &dsmc->steps));
    dsmc_warn_of_no_effect(settings, &dsmc->conditions);
    return dsmc_judge_sliding(settings, &dsmc->conditions, &dsmc->solids);
}

static Status plan_parts(Dsmc *dsmc, Arena *arena) {
    const DsmcConditions *conditions = &dsmc->conditions;
    const double time_step = dsmc->steps.seconds;
    DsmcRecords *records = &dsmc->records;
    dsmc->population = (DsmcPopulation){conditions, .world = &dsmc->world};
    dsmc->collisions.seeks_near_partners = dsmc->settings.grid.partners == DSMC_PARTNERS_NEAR;
    dsmc->resolution = (DsmcResolution){conditions, .time_step = time_step};
    *records = (DsmcRecords){&dsmc->population, &dsmc->collisions, &dsmc->resolution,
                             .steps = dsmc->steps};
    dsmc_gas_averages_plan(&records->fields.gas, conditions, dsmc->grid.cell_count);
    dsmc_surfaces_plan(&records->surfaces, conditions, &dsmc->solids, time_step);
    dsmc_flows_plan(&records->flows, conditions, time_step);
    TRY(dsmc_heat_transfer_read(arena, &dsmc->settings, conditions, &dsmc->solids,
                                &records->heat_transfer));
    return dsmc_inflow_plan(&dsmc->inflow, arena, conditions, &dsmc->solids, time_step);
}

static Status prepare(void *state, Run *run) {
    Dsmc *dsmc = state;
    const DsmcSettings *settings = &dsmc->settings;
    const DsmcConditions *conditions = &dsmc->conditions;
    DsmcProbes *probes = &dsmc->records.probes;
    TRY(read_case(dsmc, run));
    TRY(plan_parts(dsmc, run->arena));
    TRY(check_size(dsmc, run));
    const double time_step = dsmc->steps.seconds;
    TRY(dsmc_cut_cells(run->arena, settings->node, dsmc_fastest_speed(conditions) * time_step,
                       &dsmc->grid, &dsmc->solids));
    TRY(dsmc_probes_read(run->arena, &settings->probes, conditions, &dsmc->solids, probes));
    run->memory_needed += dsmc_averages_bytes(&probes->gas.averages);
    run_set_timing(run, (Timing){dsmc->steps.count * time_step, .tick = time_step});
    TRY(dsmc_records_add_streams(&dsmc->records, settings, run));
    TRY(dsmc_add_particles(&dsmc->population, &settings->output, run));
    run_report(run, "particles", dsmc_initial_count(&dsmc->initial) * (double)settings->ensembles);
    run_report(run, "cells", (double)dsmc->grid.cell_count);
    run_report(run, "molecules_per_particle", conditions->scales.weight);
    run_report(run, "time_step", time_step);
    run_report_text(run, "collision_model",
                    (const char *[]){"hard_sphere", "vhs", "vss", "none"}[dsmc->gas.collisions]);
    dsmc_judge_case(&dsmc->resolution, settings->particles_per_cell, run);
    return OK;
}

// Each quantity has its error too.
static RunPreview preview(const void *state, const Timing *timing) {
    const Dsmc *dsmc = state;
    const DsmcGrid *grid = &dsmc->grid;
    const DsmcRecords *records = &dsmc->records;
    RunPreview made = {{"x", "y", grid->dimensions == 3 ? "z" : NULL}, .units = "m"};
    for (int a = 0; a < 3; a++)
        made.min[a] = grid->origin[a], made.max[a] = grid->origin[a] + grid->extent[a];
    const DsmcAverages *averages[] = {[DSMC_TIMELINE_FIELDS] = &records->fields.gas.averages,
                                      [DSMC_TIMELINE_PROBES] = &records->probes.gas.averages};
    for (size_t k = 0; k < COUNT_OF(averages); k++)
        made.values += 2 * (double)(averages[k]->sites * averages[k]->quantity_count) *
                       preview_stream_records(timing, &records->streams[k]);
    return made;
}

static Status start(void *state, Run *run) {
    Dsmc *dsmc = state;
    const DsmcConditions *conditions = &dsmc->conditions;
    DsmcWorld *world = &dsmc->world;
    TRY(dsmc_records_start(&dsmc->records, &dsmc->settings, run));
    world->seed = (uint64_t)dsmc->settings.common.seed;
    world->tallies = dsmc->records.surfaces.tallies.open;
    world->flows = dsmc->records.flows.averages.open;
    TRY(dsmc_world_upload(conditions, &dsmc->solids, dsmc->settings.body_force, dsmc->steps.seconds,
                          run->device, world));
    TRY(dsmc_walls_allocate(run->arena, conditions, &dsmc->walls));
    dsmc_walls_update(&dsmc->walls, 0, run->device, world);
    TRY(dsmc_collisions_start(&dsmc->collisions, conditions, world, dsmc->steps.seconds,
                              run->device));
    TRY(dsmc_inflow_allocate(&dsmc->inflow, run));
    TRY(dsmc_pressure_sides_start(&dsmc->pressure_sides, &dsmc->population, run));
    return dsmc_fill_domain(&dsmc->initial, &dsmc->population, run);
}

static Status step(void *state, Run *run, double until, double *reached) {
    (void)until; // it is a whole number of steps away
    Dsmc *dsmc = state;
    Device *device = run->device;
    DsmcPopulation *population = &dsmc->population;
    DsmcRecords *records = &dsmc->records;
    const uint32_t number = ++dsmc->world.step;
    const double end = number * dsmc->steps.seconds, middle = end - dsmc->steps.seconds / 2;
    int64_t *sums = dsmc_records_admit_step(records, DSMC_TIMELINE_FIELDS)
                        ? records->fields.gas.averages.open
                        : NULL;

    if (dsmc->conditions.walls_vary)
        dsmc_walls_update(&dsmc->walls, middle, device, &dsmc->world);
    STAGE(run, "move", dsmc_fly(population, device, dsmc->world.time_step));
    if (dsmc->inflow.sources.count > 0)
        TRY_STAGE(run, "enter", dsmc_let_in(&dsmc->inflow, middle, population, run));
    if (dsmc->pressure_sides.count > 0)
        TRY_STAGE(run, "enter",
                  dsmc_pressure_sides_let_in(&dsmc->pressure_sides, middle, population, run));
    if (dsmc->grid.has_weights)
        TRY_STAGE(run, "weigh", dsmc_reweigh(population, run));
    if (sums)
        STAGE(run, "sample", dsmc_sample_unsorted(population, device, sums));
    STAGE(run, "sort", dsmc_sort(population, device));
    if (dsmc->pressure_sides.count > 0)
        STAGE(run, "steer", dsmc_pressure_sides_steer(&dsmc->pressure_sides, population, device));
    if (dsmc_records_admit_step(records, DSMC_TIMELINE_PROBES))
        STAGE(run, "probe", dsmc_probes_sample(&records->probes, population, device));
    STAGE(run, "collide",
          dsmc_visit_bins(&dsmc->collisions, population, device, sums, dsmc->gas.collides));
    STAGE(run, "tidy", dsmc_reorder_if_due(population, device, dsmc->steps.reorder_every));

    population->is_sorted = true;
    *reached = end;
    run->updates += population->present;
    run_report_share(run, "particles", population->present);
    return OK;
}

static Status accumulate(void *state, Run *run) {
    return dsmc_records_accumulate(&((Dsmc *)state)->records, run);
}

static Status sample(void *state, Run *run) {
    return dsmc_records_evaluate(&((Dsmc *)state)->records, run);
}

// It is the same for any number of ranks: each takes up its own members.
static Status checkpoint_state(void *state, Run *run, Checkpoint *checkpoint) {
    Dsmc *dsmc = state;
    double time_step = dsmc->steps.seconds;
    CHECKPOINT_NUMBER(checkpoint, "time_step", time_step);
    if (time_step != dsmc->steps.seconds) // the default depends on the duration
        return BAD_CASE(dsmc->settings.time.node, "step",
                        "the checkpoint has steps of %.17g s: give that as time.step", time_step);
    CHECKPOINT_NUMBER(checkpoint, "state/warned", dsmc->resolution.warned);
    if (checkpoint->loading) {
        dsmc->world.step = (uint32_t)run->clock->steps;
        dsmc->population.slots = dsmc->population.present = 0;
    }
    TRY(particles_checkpoint(&run->particles, run, checkpoint));
    TRY(dsmc_collisions_checkpoint(&dsmc->collisions, &dsmc->grid, run, checkpoint));
    dsmc_pressure_sides_checkpoint(&dsmc->pressure_sides, &dsmc->grid, checkpoint);
    dsmc_records_checkpoint(&dsmc->records, checkpoint);
    run_report_share(run, "particles", dsmc->population.present);
    return checkpoint->status;
}

static void name_format4(const void *state, Checkpoint *checkpoint) {
    const Dsmc *dsmc = state;
    dsmc_name_items(&dsmc->conditions, &dsmc->records, checkpoint);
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
    .preview = preview,
    .start = start,
    .step = step,
    .accumulate = accumulate,
    .sample = sample,
    .checkpoint = checkpoint_state,
    .checkpoint_version = 2,
    .name_format4 = name_format4,
};
