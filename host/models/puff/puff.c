// Model puff: Gaussian puffs in the adjusted wind.
#include <string.h>

#include "air/flow/check_ridge.h"
#include "models/puff/pieces.h"
#include "puff/puffs.h"

#define LONGEST_STEP 600.0
#define YOUTH 0.4
enum { LEAST_STEPS_IN_WINDOW = 6, PLANNED_PUFFS_OF_EMITTER = 16 };

typedef struct {
    Dispersion dispersion;
    Pieces pieces;
    Brood brood;
    Pool spare;
    SortBuffers sort;
    uint32_t *places;
    size_t sort_capacity;
    uint64_t most_puffs;
} Puff;

// Children a spacing apart, with Gaussian weights (equations 8 and 9 of Zhou and Li). Three are one
// sigma apart. More keep that overlap, so they stand closer. Their own variance makes up the rest.
static Brood make_brood(int count) {
    const double overlap = 0.452; // a child's variance over the square of the spacing
    Brood brood = {.count = count};
    double weights[MOST_CHILDREN] = {0}, sum = 0, variance = 0;
    int middle = count / 2;
    for (int n = 0; n < count; n++)
        sum += weights[n] = exp(-0.5 * (n - middle) * (n - middle) / fmax(middle, 1));
    brood.shares[middle] = 1;
    for (int n = 0; n < middle; n++) {
        brood.shares[n] = brood.shares[count - 1 - n] =
            (float)(round(weights[n] / sum * 4096) / 4096);
        brood.shares[middle] -= 2 * brood.shares[n];
        variance += 2.0 * brood.shares[n] * (n - middle) * (n - middle);
    }
    brood.spacing = (float)sqrt(1 / (variance + overlap));
    brood.variance = (float)(overlap / (variance + overlap));
    return brood;
}

static const ParticleColumn own_columns[] = {
    {"settling", .use = PARTICLES_SAVED},    {"variance_across", .use = PARTICLES_SAVED},
    {"variance_up", .use = PARTICLES_SAVED}, {"edge", .use = PARTICLES_SAVED},
    {"shear", .use = PARTICLES_SAVED},       {"duration", .use = PARTICLES_SAVED},
    {"resistance", .use = PARTICLES_SAVED},  {"lag_u", .use = PARTICLES_SAVED},
    {"lag_v", .use = PARTICLES_SAVED},       {"last_u", .use = PARTICLES_SAVED},
    {"last_v", .use = PARTICLES_SAVED}};
_Static_assert(COMMON_COLUMNS + COUNT_OF(own_columns) == PUFF_COLUMNS, "all have names");

static Status prepare(void *state, Run *run) {
    Puff *puff = state;
    Dispersion *d = &puff->dispersion;
    if (d->settings.puffs.children % 2 == 0)
        return BAD_CASE(d->settings.puffs.node, "children", "children must be odd: 1, 3, 5 or 7");
    puff->brood = make_brood((int)d->settings.puffs.children);
    TRY(dispersion_prepare(d, run, false, 1));
    TRY(pieces_cut(d, run->arena, &puff->pieces));
    d->pool.first_amount = PUFF_COLUMNS;
    d->pool_is_alike = true;
    puff->spare = d->pool;
    TRY(dispersion_add_particles(d, run, own_columns));
    warn_no_effect(d->settings.node, "particles", "it is for model plume");
    run_report(run, "virtual_points", (double)puff->pieces.count);
    double each = (2.0 * pool_columns(&d->pool) + 5) * sizeof(float);
    if (!run_fits(run,
                  dispersion_bytes(d) + each * PLANNED_PUFFS_OF_EMITTER * (double)d->emitter_count))
        return BAD_CASE(
            d->settings.node, "grid",
            "the grid, its results and the puffs need %s; %s is free. Try a wider spacing.",
            text_bytes(run->memory_needed).text,
            text_bytes((double)device_info(run->device)->free_bytes).text);
    return OK;
}

static Turns turns_of(const Ranks *ranks) {
    return (Turns){(uint32_t)ranks->rank, (uint32_t)ranks->count};
}

static void snapshot(Dispersion *d, Run *run, const Sites *sites) {
    PuffMoveArgs args = {.pool = d->pool,
                         .removal = d->mixture.removal,
                         .sites = *sites,
                         .turns = turns_of(run->ranks)};
    puff_snapshot(run->device, d->pool.count, &args);
}

static Status start(void *state, Run *run) {
    Puff *puff = state;
    puff->dispersion.snapshot = snapshot;
    return dispersion_start(&puff->dispersion, run, puff->pieces.sources, puff->pieces.count);
}

// A puff's amount is taken as constant along each of its steps, so fast losses shorten them.
static double longest_step(const Dispersion *d) {
    double fastest = 0;
    for (size_t s = 0; s < d->mixture.count; s++)
        if (d->totals[s] > 0)
            fastest =
                fmax(fastest, d->mixture.rates[s].decay_rate + d->mixture.rates[s].washout_rate);
    double window = (d->window_end - d->window_start) / LEAST_STEPS_IN_WINDOW;
    return fmin(fmin(LONGEST_STEP, window), fmax(0.1 / fastest, 30));
}

static void reserve_sort(Puff *puff, Device *device) {
    uint32_t **arrays[] = {&puff->sort.keys, &puff->sort.values, &puff->sort.spare_keys,
                           &puff->sort.spare_values, &puff->places};
    size_t capacity = puff->dispersion.pool.capacity;
    for (size_t k = 0; puff->sort_capacity < capacity && k < COUNT_OF(arrays); k++) {
        device_free(device, *arrays[k]);
        *arrays[k] = device_allocate(device, capacity, sizeof(uint32_t));
    }
    puff->sort_capacity = puff->sort_capacity < capacity ? capacity : puff->sort_capacity;
}

static void regroup_puffs(Puff *puff, Device *device, float lid) {
    Pool *pool = &puff->dispersion.pool;
    reserve_sort(puff, device);
    RegroupArgs args = {*pool,
                        .keys = puff->sort.keys,
                        .order = puff->sort.values,
                        .places = puff->places,
                        .maps = puff->dispersion.network.sites.maps,
                        .map_count = puff->dispersion.network.sites.map_count,
                        .brood = puff->brood,
                        .lid = lid,
                        .merges = puff->dispersion.settings.puffs.merge};
    puff_find_keys(device, pool->count, &args);
    device_sort(device, &puff->sort, pool->count, MERGE_KEY_BITS);
    args.keys = puff->sort.keys;
    args.order = puff->sort.values;
    puff_merge(device, pool->count, &args);
    device_scan(device, args.places, pool->count + 1);
    uint32_t count = 0;
    if (!device_error(device))
        device_download(device, &count, args.places + pool->count, sizeof count);
    puff->spare.count = 0;
    pool_reserve(&puff->spare, device, count);
    args.next = puff->spare;
    puff_split(device, pool->count, &args);
    puff->spare = *pool;
    *pool = args.next;
    pool->count = count;
}

// Each emitter releases one puff a step, in the middle of the time that it stands for.
static Status release_puffs(Puff *puff, Run *run, const Step *step) {
    Dispersion *d = &puff->dispersion;
    const Release *last = NULL;
    double portion = 0;
    for (const Emitter *emitter = d->emitters; emitter && emitter < d->emitters + d->emitter_count;
         emitter++) {
        const Release *release = emitter->release;
        if (!last || !releases_coincide(last, release))
            portion = release_portion(&d->inventory, release, step->start, step->end);
        last = release;
        double from = fmax(release->start, step->start), to = fmin(release->end, step->end);
        uint32_t parts = puff->pieces.sources[emitter->source].stack.diameter > 0 ? 2 : 1;
        if (portion > 0)
            dispersion_emit(d, emitter, parts, portion / parts, (from + to) / 2 - step->start,
                            to - from);
    }
    PuffReleaseArgs args = {.keeps_groups = d->network.probes.count > 0};
    size_t count = d->staged_items;
    TRY(dispersion_send(d, run, step, count, &args.from));
    STAGE(run, "release", puff_release(run->device, args.from.emission_count, &args));
    d->pool.count += count;
    return OK;
}

static void move_puffs(const Puff *puff, Run *run, const Step *step) {
    const Dispersion *d = &puff->dispersion;
    float refine = (float)d->settings.time.refine;
    float detail = minf(d->network.finest_spacing, 0.5f * puff->pieces.nearest_receptor);
    PuffMoveArgs args = {
        d->pool,
        d->ledger,
        step->removal,
        d->network.sites,
        d->turbulence.on_device,
        step->wind,
        turns_of(run->ranks),
        .seconds = (float)(step->end - step->start),
        .dither = (float)(0.998 * (fmod(0.6180339887 * (double)run->clock->steps, 1) - 0.5)),
        .youth = (float)YOUTH / refine,
        .least_way = maxf(0.1f * detail, 0.2f) / refine,
        .most_way = wind_is_uniform(&step->wind) ? INFINITY : d->flow.grid.spacing / refine,
        .speed = maxf(step->layer.speed, 1),
        .shears_along = d->inventory.has_instants};
    puff_move(run->device, d->pool.count, &args);
}

// Any two puffs may merge, so every rank needs them all. They are few; the work is in the moving.
// Each rank gives the bits of the puffs that it has moved, and zeros for the rest.
static Status share_moves(const Pool *pool, Run *run) {
    size_t count = pool->count, bytes = count * sizeof(uint32_t);
    Arena scratch = {0};
    uint32_t *words = NULL;
    TRY_ALLOCATE(&scratch, words, count * (size_t)pool_columns(pool));
    for (int column = 0; column < pool_columns(pool); column++) {
        uint32_t *of_column = words + (size_t)column * count;
        device_download(run->device, of_column, pool_at(pool, column, 0), bytes);
        for (size_t first = 0; first < count; first += TURN_LENGTH)
            if (!is_own_turn(turns_of(run->ranks), first))
                memset(of_column + first, 0,
                       (count - first < TURN_LENGTH ? count - first : TURN_LENGTH) * sizeof *words);
    }
    Status status = ranks_sum(run->ranks, words, count * (size_t)pool_columns(pool));
    for (int column = 0; status == OK && column < pool_columns(pool); column++)
        device_upload(run->device, pool_at(pool, column, 0), words + (size_t)column * count, bytes);
    arena_release(&scratch);
    return status;
}

static Status step_puff(void *state, Run *run, double until, double *reached) {
    Puff *puff = state;
    Dispersion *d = &puff->dispersion;
    Step step;
    TRY(dispersion_look_ahead(d, run, until, &step));
    dispersion_choose_step(d, run, longest_step(d), &step);
    if (d->pool.count > 0)
        STAGE(run, "regroup", regroup_puffs(puff, run->device, step.layer.mixing_height));
    TRY(release_puffs(puff, run, &step));
    STAGE(run, "move", move_puffs(puff, run, &step));
    if (run->ranks->count > 1 && d->pool.count > 0)
        TRY_STAGE(run, "share", share_moves(&d->pool, run));
    dispersion_end_step(d, &step);
    *reached = step.end;
    puff->most_puffs = d->pool.count > puff->most_puffs ? d->pool.count : puff->most_puffs;
    run_report(run, "particles", (double)puff->most_puffs);
    return OK;
}

static Status checkpoint_state(void *state, Run *run, Checkpoint *checkpoint) {
    Puff *puff = state;
    CHECKPOINT_NUMBER(checkpoint, "most_puffs", puff->most_puffs);
    return dispersion_checkpoint(&puff->dispersion, run, checkpoint);
}

static const CheckCase check_case = {
    "model: puff\n" OVER_A_RIDGE RIDGE_GRID(100, 20) DUST
    "sources: [{volume: {min: [-500, -300, 0], max: [0, 300, 40]}, rate: {dust: 1}}]\n"
    "time: {duration: 80, step: 10}\n",
    {"puffs: {pieces: 8}\n", "puffs: {pieces: 64}\n", "puffs: {pieces: 512}\n",
     "puffs: {pieces: 4096}\n"},
    {"dust_mean", "dust_dry_deposition"},
    .tolerance = 0.02};

const Model puff_model = {
    .name = "puff",
    .summary = "Hourly air quality from many sources, by Gaussian puffs",
    .example = "model: puff\n"
               "title: A stack and a district\n"
               "terrain: {elevation: 0}\n"
               "grid: {min: [-4 km, -5 km], max: [16 km, 5 km], spacing: 250, vertical_spacing: "
               "20, top: 1500}\n"
               "weather:\n"
               "  wind: {speed: 4, direction: 260, height: 10}\n"
               "  roughness: 0.5\n"
               "  stability: C\n"
               "species:\n"
               "  SO2: {deposition_velocity: 0.005}\n"
               "sources:\n"
               "  - at: [0, 1 km, 80]\n"
               "    stack: {diameter: 3, exit_speed: 12, temperature: 400}\n"
               "    rate: {SO2: 100}\n"
               "    group: industry\n"
               "  - area: {min: [-2 km, -2 km], max: [0, 0], height: 15}\n"
               "    rate: {SO2: 10}\n"
               "    group: heating\n"
               "time: {duration: 6 h}\n"
               "probes:\n"
               "  points: {school: [5 km, 1 km, 2]}\n"
               "output: {every: 1 h, heights: [2]}\n",
    .check = &check_case,
    .settings = dispersion_settings,
    .state_size = sizeof(Puff),
    .shares_work = true,
    .prepare = prepare,
    .start = start,
    .step = step_puff,
    .accumulate = dispersion_accumulate,
    .sample = dispersion_sample,
    .checkpoint = checkpoint_state,
    .checkpoint_version = 1,
    .name_format4 = puff_name_format4,
};
