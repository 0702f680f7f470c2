// The model: its set-up, and the order of a step. Its time counts steps since the settling.
#include "base/text.h"
#include "lattice/fill.h"
#include "models/lattice/channels.h"
#include "models/lattice/format4.h"
#include "models/lattice/initial.h"
#include "models/lattice/momentum.h"
#include "models/lattice/probes.h"
#include "models/lattice/rules.h"

typedef struct {
    LatticeSettings settings;
    LatticeGas gas;
    LatticeOwnRules own_rules;
    LatticeStoredState stored;
    LatticeSolids solids;
    LatticeRecords records;
    LatticeMomentum momentum;
    LatticeChannelResults channels;
    LatticeProbes probes;
    Stream stream, probe_stream;
    bool evaluated, probes_evaluated; // their variables hold the present values
} Lattice;

static bool has_probes(const Lattice *lattice) { return lattice->probes.places.count > 0; }

static LatticeForcing plan_forcing(const struct LatticeForcingSettings *settings, int rows) {
    LatticeForcing forcing = {0};
    if (!(settings->rate > 0))
        return forcing;
    forcing.first_row = settings->region == LATTICE_REGION_TOP ? rows - (int)settings->rows : 0;
    forcing.end_row = settings->region == LATTICE_REGION_BOTTOM ? (int)settings->rows : rows;
    forcing.reversed_below = settings->region == LATTICE_REGION_HALVES ? rows / 2 : 0;
    const int twelfths = ((int)settings->direction / 30 + 12) % 12;
    lattice_set_forcing(&forcing, twelfths, settings->rate);
    if (settings->rule == LATTICE_FORCING_REPORT)
        lattice_force_as_reported(&forcing, twelfths,
                                  (settings->region == LATTICE_REGION_TOP) -
                                      (settings->region == LATTICE_REGION_BOTTOM));
    return forcing;
}

static LatticeGas describe_gas(const LatticeSettings *settings, const LatticeOwnRules *own,
                               bool has_rest) {
    const struct LatticeSideSettings *sides = &settings->boundaries;
    const struct LatticeInteractionSettings *interaction = &settings->interaction;
    int rows = (int)settings->size.at[1];
    int all_rules = has_rest ? LATTICE_INTERACTION_RULES : LATTICE_RULES_WITHOUT_REST;
    return (LatticeGas){
        .grid = {.columns = (int)settings->size.at[0],
                 .rows = rows,
                 .west = (LatticeSideKind)sides->x_min,
                 .east = (LatticeSideKind)sides->x_max,
                 .south = (LatticeSideKind)sides->y_min,
                 .north = (LatticeSideKind)sides->y_max},
        .rules = (LatticeCollisionRules)settings->rules.name,
        .interaction = {(int)interaction->range,
                        interaction->rules == LATTICE_INTERACTION_MINIMAL ? 1 : all_rules,
                        interaction->axes == LATTICE_AXES_ALL ? LATTICE_AXES : 1},
        .forcing = plan_forcing(&settings->forcing, rows),
        .seed = (uint64_t)settings->common.seed,
        .has_solids = settings->solids.count > 0,
        .own_rules = settings->rules.file ? own : NULL};
}

static Status read_gas(Lattice *lattice, Arena *arena) {
    const LatticeSettings *settings = &lattice->settings;
    const struct LatticeRuleSettings *rules = &settings->rules;
    if (rules->file)
        TRY_AT(rules->node, "file", lattice_read_rules(arena, rules->file, &lattice->own_rules));
    bool has_rest = rules->file ? lattice->own_rules.has_rest : rules->name != LATTICE_RULES_FHP1;
    lattice->gas = describe_gas(settings, &lattice->own_rules, has_rest);
    if (!has_rest && lattice->gas.forcing.from[0] == LATTICE_REST)
        return BAD_CASE(
            settings->forcing.node, "rule",
            "the report's rule starts particles that are at rest, but these rules have none");
    return OK;
}

// What setting up takes beside the gas: the occupancies, and planes to draw shapes in.
static double setup_bytes(const Lattice *lattice) {
    const LatticeInitialSettings *initial = &lattice->settings.initial;
    const LatticeGrid *grid = &lattice->gas.grid;
    int planes = 2 * lattice->gas.has_solids + (initial->drop.node || initial->slab.node) +
                 (initial->exact ? 1 + grid->channels : 0);
    return (initial->file ? 1.125 * grid->columns * grid->whole_rows : 0) +
           2.0 * grid->rows * sizeof(LatticeRowOccupancy) +
           planes * (double)lattice_plane_words(grid) * sizeof(uint64_t);
}

static Status evaluate_fields(Lattice *lattice, Run *run) {
    if (lattice->evaluated)
        return OK;
    lattice->evaluated = true;
    TRY(lattice_evaluate_records(&lattice->records, run));
    TRY(lattice_evaluate_momentum(&lattice->momentum, run->ranks));
    return lattice_evaluate_channels(&lattice->channels, &lattice->gas, run->ranks);
}

static Status evaluate_probes(Lattice *lattice, Run *run) {
    if (has_probes(lattice) && !lattice->probes_evaluated)
        TRY(lattice_evaluate_probes(&lattice->probes, run));
    lattice->probes_evaluated = true;
    return OK;
}

static Status sample(void *state, Run *run) {
    TRY(evaluate_fields(state, run));
    return evaluate_probes(state, run);
}

static Status fill_record(void *state, Run *run) {
    TRY(evaluate_fields(state, run));
    lattice_clear_sums(&((Lattice *)state)->records);
    lattice_clear_momentum(&((Lattice *)state)->momentum);
    return OK;
}

static Status fill_probe_record(void *state, Run *run) {
    TRY(evaluate_probes(state, run));
    lattice_clear_probes(&((Lattice *)state)->probes);
    return OK;
}

static Status add_probes(Lattice *lattice, Run *run) {
    const LatticeSettings *settings = &lattice->settings;
    Stream *stream = &lattice->probe_stream;
    TRY(lattice_read_probes(&lattice->probes, &settings->probes, &lattice->records, run));
    *stream = probes_stream(&settings->probes, settings->output.node, lattice->stream.every,
                            has_probes(lattice));
    stream->with_start = true;
    stream->fill = fill_probe_record;
    stream->context = lattice;
    return has_probes(lattice) ? recorder_add(&run->recorder, stream) : OK;
}

static Status prepare(void *state, Run *run) {
    Lattice *lattice = state;
    LatticeSettings *settings = &lattice->settings;
    TRY(lattice_check_settings(settings));
    run_set_timing(run, (Timing){(double)settings->time.steps, .tick = 1});
    lattice->stream = (Stream){settings->output.every ? (double)settings->output.every : NAN,
                               settings->output.node,
                               "every",
                               .with_start = true,
                               .fill = fill_record,
                               .context = lattice};
    TRY(recorder_add(&run->recorder, &lattice->stream));
    TRY(read_gas(lattice, run->arena));
    const LatticeGrid *grid = &lattice->gas.grid;
    if (grid->rows < run->ranks->count)
        return BAD_CASE(settings->node, "size", "%d rows are too few for %d ranks", grid->rows,
                        run->ranks->count);
    lattice->gas.halo.ranks = run->ranks->count > 1 ? run->ranks : NULL;
    double gas_bytes = lattice_plan(&lattice->gas, run->device) + setup_bytes(lattice);
    double output_bytes = lattice_plan_records(&lattice->records, &lattice->gas, &lattice->solids,
                                               settings->output.block);
    if (settings->output.channels && run->ranks->rank == 0)
        output_bytes += sizeof(double) * (double)grid->columns * grid->whole_rows;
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
    if (settings->initial.file)
        TRY_AT(settings->initial.node, "file",
               lattice_read_channels(run->arena, &settings->initial, grid, &lattice->stored));
    else
        TRY(lattice_check_initial(run, settings, grid));
    TRY(lattice_read_solids(run->arena, settings, &lattice->solids));
    TRY(lattice_place_solids(run->arena, run->ranks, grid, &lattice->solids));
    return add_probes(lattice, run);
}

static int64_t least(int64_t a, int64_t b) { return a < b ? a : b; }

static RunPreview preview(const void *state, const Timing *timing) {
    const Lattice *lattice = state;
    const LatticeGrid *grid = &lattice->gas.grid;
    return (RunPreview){{"x", "y"},
                        .max = {grid->columns, grid->whole_rows * sqrt(3) / 2},
                        "links",
                        .values = LATTICE_FIELD_COUNT *
                                  (double)lattice_whole_cell_count(&lattice->records) *
                                  preview_stream_records(timing, &lattice->stream)};
}

static Status start(void *state, Run *run) {
    Lattice *lattice = state;
    const LatticeSettings *settings = &lattice->settings;
    LatticeGas *gas = &lattice->gas;
    lattice_allocate(gas, lattice->solids.sites, lattice->solids.near_solid);
    TRY(lattice_halo_allocate(&gas->halo, &gas->grid, run->arena, run->device));
    TRY(lattice_declare_records(&lattice->records, run));
    lattice->stream.axis = lattice->records.time;
    lattice->momentum =
        (LatticeMomentum){gas, .direction = settings->forcing.direction * M_PI / 180};
    TRY(lattice_declare_momentum(&lattice->momentum, lattice->records.time, run));
    if (settings->output.channels)
        TRY(lattice_declare_channels(&lattice->channels, &gas->grid, lattice->records.time, run));
    if (has_probes(lattice))
        TRY(lattice_declare_probes(&lattice->probes, run));
    lattice->probe_stream.axis = lattice->probes.time;
    if (run->resumes)
        return OK;
    TRY(settings->initial.file
            ? lattice_load_channels(&lattice->stored, lattice->solids.sites, gas, run)
            : lattice_fill_initial(settings, lattice->solids.sites, gas, run->ranks));
    for (int64_t left = settings->time.settle; left > 0; left -= gas->sweep_steps)
        TRY(lattice_advance(gas, (int)least(gas->sweep_steps, left), false));
    return OK;
}

// The steps from `now` before those whose states a stream's next record sums. A lone state can wait
// until it is written, unless the pull of its interaction has to be counted.
static int64_t steps_before_sums(const Lattice *lattice, const Stream *stream, int64_t now) {
    int64_t average = lattice->settings.output.average;
    int64_t summed = average > 1 || lattice->gas.interaction.range ? average : 0;
    return (int64_t)stream->next - summed - now;
}

// Takes a sweep of several steps where nothing has to see the states between them.
static Status step(void *state, Run *run, double until, double *reached) {
    Lattice *lattice = state;
    LatticeGas *gas = &lattice->gas;
    LatticeRecords *records = &lattice->records;
    const int64_t now = (int64_t)run->clock->steps;
    const int64_t before_fields = steps_before_sums(lattice, &lattice->stream, now);
    const int64_t before_probes =
        has_probes(lattice) ? steps_before_sums(lattice, &lattice->probe_stream, now) : INT64_MAX;
    const int64_t unseen = least(least(before_fields, before_probes), (int64_t)until - now);
    const int steps =
        unseen <= 0 || lattice->solids.any_named ? 1 : (int)least(gas->sweep_steps, unseen);
    LatticeCellBands sums[2] = {0};
    size_t sum_count = 0;
    if (before_fields <= 0)
        sums[sum_count++] = lattice_all_cells(records);
    if (before_probes <= 0)
        sums[sum_count++] = lattice->probes.own;

    if (records->links)
        STAGE(run, "forces", lattice_add_impacts(records));
    TRY_STAGE(run, "move and collide", lattice_advance(gas, steps, true));
    if (gas->interaction.range)
        TRY_STAGE(run, "interact", lattice_interact(gas, sums, sum_count));
    if (before_fields <= 0)
        STAGE(run, "average", lattice_add_state(records));
    if (before_probes <= 0)
        STAGE(run, "probe", lattice_add_to_probes(&lattice->probes));

    records->impact_steps += steps;
    lattice->momentum.steps += steps;
    lattice->evaluated = lattice->probes_evaluated = false;
    uint64_t sites =
        (uint64_t)gas->grid.columns * (uint64_t)(gas->grid.own_end - gas->grid.own_first);
    run->updates += (uint64_t)steps * sites;
    *reached = (double)(now + steps);
    return OK;
}

static void pass_planes(LatticeGas *gas, Checkpoint *checkpoint) {
    const LatticeGrid *grid = &gas->grid;
    const size_t pitch = (size_t)grid->pitch;
    const Share own = {(size_t)whole_row(grid, grid->own_first) * pitch,
                       (size_t)(grid->own_end - grid->own_first) * pitch};
    for (int k = 0; k < grid->channels; k++) {
        uint64_t *words = gas->planes.of[k] + plane_index(grid, grid->own_first, 0);
        checkpoint_slice(checkpoint, checkpoint_name("channels/%d", k).text, NUMBERS_LAYOUT(words),
                         words, own, (size_t)grid->whole_rows * pitch);
    }
    if (checkpoint->loading)
        lattice_halo_spoil(&gas->halo);
}

// Passes the time of the record that some sums are for. Says whether a new duration has moved it.
static bool pass_next_record(const Stream *stream, const char *name, const Run *run,
                             Checkpoint *checkpoint) {
    const int64_t next_record = (int64_t)fmin(stream->next, run->clock->timing.end);
    int64_t summed_for = next_record;
    CHECKPOINT_NUMBER(checkpoint, name, summed_for);
    return summed_for != next_record;
}

static Status checkpoint_state(void *state, Run *run, Checkpoint *checkpoint) {
    Lattice *lattice = state;
    CHECKPOINT_NUMBER(checkpoint, "steps_with_settling", lattice->gas.clock);
    pass_planes(&lattice->gas, checkpoint);
    TRY(lattice_checkpoint_sums(&lattice->records, checkpoint));
    TRY(lattice_checkpoint_momentum(&lattice->momentum, checkpoint));
    if (pass_next_record(&lattice->stream, "next_record", run, checkpoint))
        lattice_clear_cells(&lattice->records);
    if (has_probes(lattice)) {
        TRY(lattice_checkpoint_probes(&lattice->probes, checkpoint));
        if (pass_next_record(&lattice->probe_stream, "probes/next_record", run, checkpoint))
            lattice_clear_probes(&lattice->probes);
    }
    if (!checkpoint->loading || checkpoint->status != OK)
        return checkpoint->status;
    return clock_has_ended(run->clock) ? sample(lattice, run) : OK; // for the checksum
}

static void lattice_name_format4(const void *state, Checkpoint *checkpoint) {
    lattice_name_items(((const Lattice *)state)->gas.grid.channels, checkpoint);
}

static const CheckCase check_case = {"model: lattice\n"
                                     "rules: fhp3\n"
                                     "density: 0.2\n"
                                     "interaction: {range: 5}\n"
                                     "time: {steps: 12}\n",
                                     {"size: [256, 64]\n", "size: [512, 256]\n",
                                      "size: [1024, 1024]\n", "size: [4096, 2048]\n",
                                      "size: [8192, 8192]\n"},
                                     {"density", "momentum_x", "momentum_y"},
                                     .tolerance = 0};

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
    .check = &check_case,
    .settings = lattice_settings,
    .state_size = sizeof(Lattice),
    .shares_work = true,
    .prepare = prepare,
    .preview = preview,
    .start = start,
    .step = step,
    .sample = sample,
    .checkpoint = checkpoint_state,
    .checkpoint_version = 2,
    .name_format4 = lattice_name_format4,
};
