#include "lattice/lattice.h"

#include <zlib.h>

#include "base/text.h"
#include "lattice/fill.h"
#include "lattice/initial.h"
#include "lattice/records.h"
#include "lattice/rules.h"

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
    double gas_bytes = lattice_plan(&lattice->gas, run->device) + setup_bytes(lattice);
    double output_bytes = lattice_plan_records(&lattice->records, &lattice->gas, &lattice->solids,
                                               settings->output.block);
    run_report(run, "cells", (double)grid->columns * grid->rows);
    if (!run_fits(run, gas_bytes + output_bytes))
        return BAD_CASE(settings->node, "size",
                        "%d by %d sites need %s, and their output cells %s; %s is free. Try %s",
                        grid->columns, grid->rows, text_bytes(gas_bytes).text,
                        text_bytes(output_bytes).text,
                        text_bytes((double)device_info(run->device)->free_bytes).text,
                        gas_bytes > output_bytes ? "a smaller size" : "a larger output.block");
    TRY(lattice_check_initial(run->arena, settings, grid));
    TRY(lattice_read_solids(run->arena, settings, &lattice->solids));
    return lattice_place_solids(run->arena, grid, &lattice->solids);
}

static int64_t least(int64_t a, int64_t b) { return a < b ? a : b; }

static Status start(void *state, Run *run) {
    Lattice *lattice = state;
    const LatticeSettings *settings = &lattice->settings;
    Gas *gas = &lattice->gas;
    lattice_allocate(gas, lattice->solids.sites, lattice->solids.near_solid);
    TRY(lattice_declare_records(&lattice->records, run));
    TRY(run_device_status(run));
    TRY(lattice_fill_initial(settings, gas));
    while (gas->clock < settings->time.settle)
        lattice_advance(gas, (int)least(gas->sweep_steps, settings->time.settle - gas->clock),
                        false);
    lattice->next_record = settings->output.every ? 0 : settings->time.steps;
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
    int steps = averaged || records->links ? 1 : (int)least(gas->sweep_steps, before_average);

    if (records->links)
        STAGE(run, "forces", lattice_add_impacts(records));
    STAGE(run, "move and collide", lattice_advance(gas, steps, true));
    if (gas->interaction.range)
        STAGE(run, "interact", lattice_interact(gas, averaged ? &records->cells : NULL));
    if (averaged)
        STAGE(run, "average", lattice_add_state(records));

    records->impact_steps += steps;
    lattice->now += steps;
    lattice->evaluated = false;
    uint64_t sites = (uint64_t)gas->grid.columns * (uint64_t)gas->grid.rows;
    run->progress = (spindrift_progress){.time = (double)lattice->now,
                                         .fraction = (double)lattice->now /
                                                     (double)lattice->settings.time.steps,
                                         .steps = (uint64_t)lattice->now,
                                         .updates = (uint64_t)lattice->now * sites};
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

// A picture can change while the case stays the same, and new solids would swallow particles.
static Status exchange_solids(const Lattice *lattice, Checkpoint *checkpoint) {
    if (!lattice->solids.sites)
        return OK;
    size_t bytes = lattice_plane_words(&lattice->gas.grid) * sizeof(uint64_t);
    uint32_t hash = (uint32_t)crc32_z(0, (const Bytef *)lattice->solids.sites, bytes),
             stored = hash;
    CHECKPOINT(checkpoint, stored);
    if (stored != hash)
        return BAD_INPUT("%s: this checkpoint has other solids; has a picture changed?",
                         checkpoint->path);
    return OK;
}

static Status exchange(void *state, Run *run, Checkpoint *checkpoint) {
    Lattice *lattice = state;
    Gas *gas = &lattice->gas;
    Records *records = &lattice->records;
    TRY(exchange_solids(lattice, checkpoint));
    CHECKPOINT(checkpoint, lattice->now);
    CHECKPOINT(checkpoint, lattice->next_record);
    CHECKPOINT(checkpoint, gas->clock);
    CHECKPOINT(checkpoint, records->summed_steps);
    CHECKPOINT(checkpoint, records->impact_steps);
    for (int k = 0; k < gas->grid.channels; k++)
        checkpoint_device(checkpoint, gas->planes.of[k],
                          lattice_plane_words(&gas->grid) * sizeof(uint64_t));
    checkpoint_device(checkpoint, records->cells.sums,
                      cell_count(&records->cells) * sizeof(CellSums));
    if (records->impacts)
        checkpoint_device(checkpoint, records->impacts,
                          lattice->solids.link_count * sizeof(Impacts));
    if (!checkpoint->loading || checkpoint->status != OK)
        return checkpoint->status;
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
    .prepare = prepare,
    .start = start,
    .step = step,
    .write = write_due,
    .sample = sample,
    .exchange = exchange,
};
