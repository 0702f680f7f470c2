#include "models/lattice/lattice.h"

#include "base/text.h"
#include "lattice/fill.h"
#include "models/lattice/initial.h"
#include "models/lattice/records.h"
#include "models/lattice/rules.h"

typedef struct {
    LatticeSettings settings;
    Gas gas;
    Solids solids;
    Records records;
    int64_t now, next_record; // steps since the settling
    bool evaluated;           // the result variables hold the values of `now`
} Lattice;

static Forcing plan_forcing(const struct ForcingSettings *settings, int rows) {
    Forcing forcing = {0};
    if (!(settings->rate > 0))
        return forcing;
    forcing.first_row = settings->region == REGION_TOP ? rows - (int)settings->rows : 0;
    forcing.end_row = settings->region == REGION_BOTTOM ? (int)settings->rows : rows;
    forcing.reversed_below = settings->region == REGION_HALVES ? rows / 2 : 0;
    lattice_set_forcing(&forcing, ((int)settings->direction / 30 + 12) % 12, settings->rate);
    return forcing;
}

static Gas describe_gas(const LatticeSettings *settings) {
    const struct SideSettings *sides = &settings->boundaries;
    const struct InteractionSettings *interaction = &settings->interaction;
    int rows = (int)settings->size.at[1];
    int all_rules = settings->rules == RULES_FHP1 ? RULES_WITHOUT_REST : INTERACTION_RULES;
    return (Gas){.grid = {.columns = (int)settings->size.at[0],
                          .rows = rows,
                          .west = (SideKind)sides->x_min,
                          .east = (SideKind)sides->x_max,
                          .south = (SideKind)sides->y_min,
                          .north = (SideKind)sides->y_max},
                 .rules = (CollisionRules)settings->rules,
                 .interaction = {(int)interaction->range,
                                 interaction->rules == INTERACTION_MINIMAL ? 1 : all_rules,
                                 interaction->axes == AXES_ALL ? AXES : 1},
                 .forcing = plan_forcing(&settings->forcing, rows),
                 .seed = (uint64_t)settings->common.seed,
                 .has_solids = settings->solids.count > 0};
}

// What setting up takes beside the gas: the occupancies, and planes to draw shapes in.
static double setup_bytes(const Lattice *lattice) {
    const InitialSettings *initial = &lattice->settings.initial;
    const LatticeGrid *grid = &lattice->gas.grid;
    int planes = 2 * lattice->gas.has_solids + (initial->drop.node || initial->slab.node);
    return 2.0 * grid->rows * sizeof(RowOccupancy) +
           planes * (double)lattice_plane_words(grid) * sizeof(uint64_t);
}

static Status prepare(void *state, Run *run) {
    Lattice *lattice = state;
    LatticeSettings *settings = &lattice->settings;
    TRY(lattice_check_settings(settings));
    lattice->gas = describe_gas(settings);
    const LatticeGrid *grid = &lattice->gas.grid;
    if (grid->rows < run->ranks->count)
        return BAD_CASE(settings->node, "size", "%d rows are too few for %d ranks", grid->rows,
                        run->ranks->count);
    lattice->gas.halo.ranks = run->ranks->count > 1 ? run->ranks : NULL;
    double gas_bytes = lattice_plan(&lattice->gas, run->device) + setup_bytes(lattice);
    double output_bytes = lattice_plan_records(&lattice->records, &lattice->gas, &lattice->solids,
                                               settings->output.block);
    run_report(run, "cells", (double)grid->columns * grid->whole_rows);
    if (!run_fits(run, gas_bytes + output_bytes))
        return BAD_CASE(settings->node, "size",
                        "%d by %d sites need %s%s, and their output cells %s; %s is free. Try %s",
                        grid->columns, grid->whole_rows, text_bytes(gas_bytes).text,
                        run->ranks->count > 1 ? " on this rank" : "", text_bytes(output_bytes).text,
                        text_bytes((double)device_info(run->device)->free_bytes).text,
                        gas_bytes > output_bytes ? "a smaller size" : "a larger output.block");
    uint32_t sweep_steps = (uint32_t)lattice->gas.sweep_steps;
    TRY(ranks_min(run->ranks, &sweep_steps, 1));
    lattice->gas.sweep_steps = (int)sweep_steps;
    TRY(lattice_check_initial(run, settings, grid));
    TRY(lattice_read_solids(run->arena, settings, &lattice->solids));
    return lattice_place_solids(run->arena, run->ranks, grid, &lattice->solids);
}

static int64_t least(int64_t a, int64_t b) { return a < b ? a : b; }

static Status start(void *state, Run *run) {
    Lattice *lattice = state;
    const LatticeSettings *settings = &lattice->settings;
    Gas *gas = &lattice->gas;
    lattice_allocate(gas, lattice->solids.sites, lattice->solids.near_solid);
    TRY(halo_allocate(&gas->halo, &gas->grid, run->arena, run->device));
    TRY(lattice_declare_records(&lattice->records, run));
    lattice->next_record = settings->output.every ? 0 : settings->time.steps;
    if (run->resumes)
        return OK;
    TRY(lattice_fill_initial(settings, gas));
    while (gas->clock < settings->time.settle)
        TRY(lattice_advance(gas, (int)least(gas->sweep_steps, settings->time.settle - gas->clock),
                            false));
    return OK;
}

// The steps before a record whose states are summed. A lone state can wait until it is written,
// unless the pull of its interaction has to be counted.
static int64_t summed_steps(const Lattice *lattice) {
    int64_t average = lattice->settings.output.average;
    return average > 1 || lattice->gas.interaction.range ? average : 0;
}

// Takes a sweep of several steps where nothing has to see the states between them.
static Status step(void *state, Run *run) {
    Lattice *lattice = state;
    Gas *gas = &lattice->gas;
    Records *records = &lattice->records;
    int64_t before_average = lattice->next_record - summed_steps(lattice) - lattice->now;
    bool averaged = before_average <= 0;
    int steps =
        averaged || lattice->solids.any_named ? 1 : (int)least(gas->sweep_steps, before_average);

    if (records->links)
        STAGE(run, "forces", lattice_add_impacts(records));
    TRY_STAGE(run, "move and collide", lattice_advance(gas, steps, true));
    if (gas->interaction.range)
        TRY_STAGE(run, "interact", lattice_interact(gas, averaged ? &records->cells : NULL));
    if (averaged)
        STAGE(run, "average", lattice_add_state(records));

    records->impact_steps += steps;
    lattice->now += steps;
    lattice->evaluated = false;
    uint64_t sites =
        (uint64_t)gas->grid.columns * (uint64_t)(gas->grid.own_end - gas->grid.own_first);
    run->progress = (spindrift_progress){
        .time = (double)lattice->now,
        .fraction = (double)lattice->now / (double)lattice->settings.time.steps,
        .steps = (uint64_t)lattice->now,
        .updates = run->progress.updates + (uint64_t)steps * sites};
    run->finished = lattice->now == lattice->settings.time.steps;
    return OK;
}

static Status sample(void *state, Run *run) {
    Lattice *lattice = state;
    if (!lattice->evaluated)
        TRY(lattice_evaluate_records(&lattice->records, run));
    lattice->evaluated = true;
    return OK;
}

static int64_t record_after_now(const Lattice *lattice) {
    int64_t every = lattice->settings.output.every, end = lattice->settings.time.steps;
    return every ? least((lattice->now / every + 1) * every, end) : end;
}

static Status write_due(void *state, Run *run) {
    Lattice *lattice = state;
    if (lattice->now != lattice->next_record)
        return OK;
    TRY(sample(lattice, run));
    lattice_clear_sums(&lattice->records);
    lattice->next_record = record_after_now(lattice);
    return results_append(run->results, lattice->records.time, (double)lattice->now);
}

static void exchange_planes(Gas *gas, Checkpoint *checkpoint) {
    const LatticeGrid *grid = &gas->grid;
    size_t row_bytes = (size_t)grid->pitch * sizeof(uint64_t);
    for (int k = 0; k < grid->channels; k++)
        checkpoint_slice(checkpoint, gas->planes.of[k] + word_index(grid, grid->own_first, 0),
                         (size_t)whole_row(grid, grid->own_first) * row_bytes,
                         (size_t)(grid->own_end - grid->own_first) * row_bytes,
                         (size_t)grid->whole_rows * row_bytes);
    if (checkpoint->loading)
        halo_spoil(&gas->halo);
}

static Status exchange(void *state, Run *run, Checkpoint *checkpoint) {
    Lattice *lattice = state;
    Gas *gas = &lattice->gas;
    Records *records = &lattice->records;
    CHECKPOINT(checkpoint, lattice->now);
    CHECKPOINT(checkpoint, lattice->next_record);
    CHECKPOINT(checkpoint, gas->clock);
    exchange_planes(gas, checkpoint);
    TRY(lattice_exchange_sums(records, checkpoint));
    if (!checkpoint->loading)
        return OK;
    // A new duration may move the record that an average was begun for.
    if (lattice->next_record != record_after_now(lattice))
        lattice_clear_cells(records);
    lattice->next_record = record_after_now(lattice);
    run->finished = lattice->now >= lattice->settings.time.steps;
    return run->finished ? sample(lattice, run) : OK; // for the checksum
}

const Model lattice_model = {
    .name = "lattice",
    .summary = "A lattice gas on the triangular lattice, with liquid and gas",
    .example = "model: lattice\n"
               "title: A vapour condenses\n"
               "rules: fhp3\n"
               "size: [512, 512]\n"
               "density: 0.15\n"
               "interaction: {range: 9}\n"
               "time: {steps: 1500}\n"
               "output: {every: 300, average: 30, block: [2, 2]}\n",
    .settings = lattice_settings,
    .state_size = sizeof(Lattice),
    .shares_work = true,
    .prepare = prepare,
    .start = start,
    .step = step,
    .write = write_due,
    .sample = sample,
    .exchange = exchange,
};
