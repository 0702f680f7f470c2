#include "models/lattice/gas.h"

#include "lattice/attract.h"
#include "models/lattice/rules.h"

// Between planes: room to read beyond their ends, and an odd number of cache lines, so that the
// same word of each falls in another set of the cache.
enum { PLANE_GAP_WORDS = 9 * LATTICE_WIDEST_VECTOR_WORDS };

// A band is worth a thread from this size. Several for each thread even out their speeds.
enum { LEAST_BAND_WORDS = 2048, BANDS_PER_THREAD = 4, ROWS_OF_SPARE_BAND = 256 };
// The rows of a sweep should stay in a core's own cache, and its overlap be a small part of a band.
enum { MOST_SWEEP_STEPS = 16, SWEEP_CACHE_BYTES = 384 << 10, BAND_ROWS_PER_STEP = 12 };

static int choose_bands(const LatticeGrid *grid, int threads) {
    double worthwhile = (double)grid->rows * grid->words / LEAST_BAND_WORDS;
    int per_thread =
        threads > 1 ? clampi(grid->rows / (threads * ROWS_OF_SPARE_BAND), 1, BANDS_PER_THREAD) : 1;
    return (int)fmax(1, fmin(worthwhile, mini(threads * per_thread, grid->rows)));
}

static int choose_sweep_steps(const LatticeGrid *grid) {
    int steps = clampi(grid->rows / grid->bands / BAND_ROWS_PER_STEP, 1, MOST_SWEEP_STEPS);
    while (steps > 2 && band_scratch_words(grid, steps) * sizeof(uint64_t) > SWEEP_CACHE_BYTES)
        steps--;
    return steps;
}

static bool needs_sight(const LatticeGas *gas) {
    return gas->interaction.range > 0 &&
           (gas->has_solids || gas->grid.west != LATTICE_SIDE_PERIODIC ||
            gas->grid.south != LATTICE_SIDE_PERIODIC);
}

static int plane_count(const LatticeGas *gas) {
    return 2 * gas->grid.channels + gas->has_solids + (needs_sight(gas) ? LATTICE_AXES : 0);
}

static size_t scratch_words(const LatticeGas *gas) {
    return (size_t)gas->grid.bands * band_scratch_words(&gas->grid, gas->sweep_steps);
}

double lattice_plan(LatticeGas *gas, Device *device) {
    LatticeGrid *grid = &gas->grid;
    gas->device = device;
    bool has_rest = gas->own_rules ? gas->own_rules->has_rest : gas->rules != LATTICE_RULES_FHP1;
    grid->channels = has_rest ? LATTICE_MAX_CHANNELS : LATTICE_DIRECTIONS;
    grid->words = (grid->columns - 1) / LATTICE_WORD_SITES + 1;
    grid->pitch =
        ((grid->words - 1) / LATTICE_WIDEST_VECTOR_WORDS + 1) * LATTICE_WIDEST_VECTOR_WORDS;
    lattice_halo_cut(&gas->halo, grid, gas->interaction.range);
    int workers = device_traits(device).workers;
    grid->bands = workers ? choose_bands(grid, workers) : 0;
    gas->sweep_steps = workers && !gas->interaction.range ? choose_sweep_steps(grid) : 1;
    if (gas->halo.ranks)
        gas->sweep_steps = mini(gas->sweep_steps, gas->halo.depth);
    double planes = plane_count(gas) * (double)(lattice_plane_words(grid) + PLANE_GAP_WORDS);
    return sizeof(uint64_t) * (planes + (double)scratch_words(gas)) + grid->rows +
           lattice_halo_bytes(&gas->halo, grid);
}

static uint64_t *take_plane(const LatticeGrid *grid, uint64_t **store) {
    uint64_t *plane = *store + PLANE_GAP_WORDS;
    *store = plane + lattice_plane_words(grid);
    return plane;
}

void lattice_allocate(LatticeGas *gas, const uint64_t *solid, const uint8_t *near_solid) {
    Device *device = gas->device;
    const LatticeGrid *grid = &gas->grid;
    size_t words = lattice_plane_words(grid);
    size_t store_words = (size_t)plane_count(gas) * (words + PLANE_GAP_WORDS) + PLANE_GAP_WORDS;
    uint64_t *store = device_allocate(device, store_words, sizeof *store);
    if (!store)
        return;
    // FHP-I has no rest particles: kernels offset that pointer, but never follow it.
    gas->planes.of[LATTICE_REST] = gas->spare.of[LATTICE_REST] = store;
    for (int k = 0; k < grid->channels; k++) {
        gas->planes.of[k] = take_plane(grid, &store);
        gas->spare.of[k] = take_plane(grid, &store);
    }
    if (solid) {
        gas->solid = take_plane(grid, &store);
        device_upload(device, gas->solid, solid, words * sizeof *solid);
        gas->near_solid = device_clone(device, near_solid, (size_t)grid->rows, sizeof *near_solid);
    }
    for (int axis = 0; needs_sight(gas) && axis < LATTICE_AXES; axis++) {
        gas->in_sight[axis] = take_plane(grid, &store);
        lattice_find_sight(device, piece_count(grid),
                           &(LatticeSightArgs){*grid, 2 * axis, gas->interaction.range, gas->solid,
                                               gas->in_sight[axis]});
    }
    if (grid->bands)
        gas->scratch = device_allocate(device, scratch_words(gas), sizeof *gas->scratch);
    LatticeOwnRules built_in;
    const LatticeOwnRules *rules = gas->own_rules ? gas->own_rules : &built_in;
    if (gas->own_rules)
        gas->circuit = lattice_compile_table(rules->outcomes);
    else
        lattice_collision_table(gas->rules, built_in.outcomes);
    gas->table = device_clone(device, rules->outcomes, sizeof rules->outcomes, 1);
}

Status lattice_advance(LatticeGas *gas, int steps, bool forced) {
    TRY(lattice_halo_provide(&gas->halo, &gas->grid, gas->planes, LATTICE_SITE_STATES - 1, steps,
                             true));
    LatticeStepArgs args = {.grid = gas->grid,
                            .rules = gas->rules,
                            .before = gas->planes,
                            .after = gas->spare,
                            .table = gas->table,
                            .solid = gas->solid,
                            .near_solid = gas->near_solid,
                            .forcing = forced ? gas->forcing : (LatticeForcing){0},
                            .circuit = gas->circuit,
                            .budgets = forced ? gas->budgets : NULL,
                            .seed = gas->seed,
                            .first_step = gas->clock,
                            .steps = steps,
                            .scratch = gas->scratch,
                            .scratch_words = band_scratch_words(&gas->grid, gas->sweep_steps)};
    if (args.rules == LATTICE_RULES_TABLE)
        lattice_step_by_table(gas->device, piece_count(&gas->grid), &args);
    else
        lattice_step(gas->device, piece_count(&gas->grid), &args);
    gas->planes = args.after;
    gas->spare = args.before;
    gas->clock += (uint32_t)steps;
    return OK;
}

static void swap_with_spare(LatticeGas *gas, int channel) {
    uint64_t *plane = gas->planes.of[channel];
    gas->planes.of[channel] = gas->spare.of[channel];
    gas->spare.of[channel] = plane;
}

static Status apply_rule(LatticeGas *gas, int axis, LatticeMove move, const LatticeCellBands *sums,
                         size_t count, bool keep) {
    const LatticeGrid *grid = &gas->grid;
    TRY(lattice_halo_provide(&gas->halo, grid, gas->planes, 1u << move.from | 1u << move.to,
                             rows_of(2 * axis) ? gas->interaction.range : 0, keep));
    LatticeAttractArgs args = {.grid = *grid,
                               .direction = 2 * axis,
                               .range = gas->interaction.range,
                               .from = gas->planes.of[move.from],
                               .to = gas->planes.of[move.to],
                               .new_from = gas->spare.of[move.from],
                               .new_to = gas->spare.of[move.to],
                               .in_sight = gas->in_sight[axis]};
    lattice_attract(gas->device, piece_count(grid), &args);
    for (size_t k = 0; k < count; k++)
        for (const LatticeCells *cells = sums[k].bands; cells < sums[k].bands + sums[k].count;
             cells++)
            lattice_sum_pull(
                gas->device, strip_count(grid, cells),
                &(LatticeSumPullArgs){*grid, *cells, args.from, args.new_from, move.momentum});
    if (keep) {
        swap_with_spare(gas, move.from);
        swap_with_spare(gas, move.to);
    }
    return OK;
}

// The first axis and the order of the rules change with the step, so that no direction is favoured.
static Status apply_rules(LatticeGas *gas, const LatticeCellBands *sums, size_t count, bool keep) {
    for (int turn = 0; gas->interaction.range && turn < gas->interaction.axes_per_step; turn++) {
        int axis = (int)((gas->clock + (uint32_t)turn) % LATTICE_AXES);
        for (int rule = 0; rule < gas->interaction.rule_count; rule++)
            TRY(apply_rule(gas, axis, lattice_interaction_rule(rule, 2 * axis, gas->clock % 2),
                           sums, count, keep));
    }
    return OK;
}

Status lattice_interact(LatticeGas *gas, const LatticeCellBands *sums, size_t count) {
    return apply_rules(gas, sums, count, true);
}

Status lattice_predict_pull(LatticeGas *gas, LatticeCellBands sums) {
    return apply_rules(gas, &sums, 1, false);
}

void lattice_add_particles(const LatticeGas *gas, LatticeCellBands sums) {
    for (size_t k = 0; k < sums.count; k++)
        lattice_sum_particles(gas->device, strip_count(&gas->grid, &sums.bands[k]),
                              &(LatticeSumParticlesArgs){gas->grid, sums.bands[k], gas->planes});
}

LatticeChannelCounts lattice_channel_counts(const LatticeGas *gas) {
    const LatticeGrid *grid = &gas->grid;
    LatticeCountArgs args = {
        *grid,
        {grid->columns, grid->own_end - grid->own_first, 1, 1, NULL, grid->own_first},
        gas->planes,
        device_allocate(gas->device, 1, sizeof(LatticeChannelCounts))};
    LatticeChannelCounts counts;
    lattice_count_channels(gas->device, strip_count(grid, &args.whole), &args);
    device_download(gas->device, &counts, args.counts, sizeof counts);
    device_free(gas->device, args.counts);
    return counts;
}
