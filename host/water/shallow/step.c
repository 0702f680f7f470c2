// The order of a step. Each grid takes as few equal steps as are stable to catch up with its
// parent.
#include "water/shallow/layer.h"

enum { MOST_STEPS_IN_ONE = 1000000 }; // of a nest within its parent's; more means it has blown up

static void sweep(Shallow *shallow, ShallowLayer *layer, double start, double end) {
    FloodGrid *grid = &layer->grid;
    flood_step(shallow->device, layer_own_tiles(layer),
               &(FloodStepArgs){*grid, (float)(end - start), (float)end, (float)end - (float)start,
                                (int)(layer->steps++ % 2), layer->pace});
    float *state = grid->state;
    grid->state = grid->other_state, grid->other_state = state;
    uint32_t *stirred = grid->stirred;
    grid->stirred = grid->other_stirred, grid->other_stirred = stirred;
}

static double rate_from_sides(const Shallow *shallow, const ShallowLayer *layer) {
    const ShallowSetup *setup = &shallow->setup;
    double rate = 0;
    for (int side = 0; side < 4; side++)
        if (!layer->edges[side].is_nested)
            rate = fmax(rate, setup->sides.fastest /
                                  shallow_cell_length(setup, layer->index, side / 2, 0));
    return rate;
}

// The end of the next step.
static Status choose_step(Shallow *shallow, ShallowLayer *layer, double now, double until,
                          double *end) {
    FloodPace pace;
    device_download(shallow->device, &pace, layer->pace, sizeof pace);
    TRY(shallow_device_status(shallow));
    uint32_t bits = pace.rates[(layer->steps + 1) % 2];
    bits = bits > pace.edge_rate ? bits : pace.edge_rate;
    TRY(ranks_max(shallow->ranks, &bits, 1));
    double rate = fmax(bits_float(bits), rate_from_sides(shallow, layer));
    double steps = ceil((until - now) * rate / shallow->setup.courant);
    *end = steps > 1 ? now + (until - now) / steps : until;
    if (!isfinite(bits_float(bits)) || !(*end > now) ||
        (layer->parent && steps > MOST_STEPS_IN_ONE))
        return FAILED("the flow became unstable at %g s; try a smaller numerics.courant", now);
    return OK;
}

static Status advance(Shallow *shallow, ShallowLayer *layer, double start, double end);

static bool is_followed(const Shallow *shallow, const ShallowLayer *layer, double end) {
    const ShallowFollower *follower = &shallow->setup.follower;
    bool is_needed = follower->needs && follower->needs(follower->context, layer->index, end);
    EACH_NEST(nest, shallow, layer) { is_needed |= is_followed(shallow, nest, end); }
    return is_needed;
}

static Status catch_up(Shallow *shallow, ShallowLayer *nest, double start, double end) {
    bool is_at_rest = false;
    if (!is_followed(shallow, nest, end))
        TRY(nest_is_at_rest(shallow, nest, end, &is_at_rest));
    for (double now = start, next = 0; !is_at_rest && now < end; now = next) {
        TRY(choose_step(shallow, nest, now, end, &next));
        nest_fill(shallow, nest, (now - start) / (end - start));
        TRY(advance(shallow, nest, now, next));
    }
    TRY(nest_give_means(shallow, nest));
    return nest_give_fluxes(shallow, nest);
}

// Nests read the parent's two states before anything corrects them.
static Status advance(Shallow *shallow, ShallowLayer *layer, double start, double end) {
    double dt = end - start;
    TRY(sides_fill(shallow, layer, start + dt / 2));
    TRY(shallow_exchange(shallow, layer, FLOOD_GHOSTS));
    sweep(shallow, layer, start, end);
    shallow->clock.updates += (double)layer->grid.size[0] * layer->grid.size[1];
    meters_advance(shallow, layer, &layer->fine, dt);
    meters_advance(shallow, layer, &layer->section_meters, dt);
    if (layer->covered_count > 0)
        TRY(shallow_exchange(shallow, layer, 1));
    EACH_NEST(nest, shallow, layer) { TRY(nest_read_parent(shallow, nest, dt)); }
    sides_settle_rivers(shallow, layer, dt);
    EACH_NEST(nest, shallow, layer) { TRY(catch_up(shallow, nest, start, end)); }
    const ShallowFollower *follower = &shallow->setup.follower;
    return follower->follow ? follower->follow(follower->context, layer->index, start, end) : OK;
}

Status shallow_choose_step(Shallow *shallow, double until, double *end) {
    return choose_step(shallow, shallow->layers, shallow->clock.time, until, end);
}

Status shallow_step(Shallow *shallow, double end) {
    TRY(advance(shallow, shallow->layers, shallow->clock.time, end));
    shallow->clock.time = end;
    return OK;
}

ShallowClock shallow_clock(const Shallow *shallow) { return shallow->clock; }

static Status give_all_means(Shallow *shallow) {
    for (int index = shallow->setup.grid_count - 1; index > 0; index--)
        TRY(nest_give_means(shallow, &shallow->layers[index]));
    return OK;
}

Status shallow_mark_still(Shallow *shallow) {
    TRY(give_all_means(shallow));
    EACH_LAYER(layer, shallow) {
        Share rows = shallow_own_rows(&shallow->setup, shallow->ranks, layer->index);
        flood_reset_maps(
            shallow->device, rows.count * (size_t)layer->grid.size[0],
            &(FloodResetArgs){layer->grid, (int)rows.first, (float)shallow->setup.arrival_rise});
        TRY(sides_mark_still(shallow, layer));
    }
    return OK;
}

static Status wake_all(Shallow *shallow, ShallowLayer *layer) {
    size_t tiles = layer_tiles(layer);
    uint32_t *ones = NULL;
    TRY(shallow_host_scratch(shallow, tiles * sizeof *ones, (void **)&ones));
    for (size_t k = 0; k < tiles; k++)
        ones[k] = 1;
    device_upload(shallow->device, layer->grid.stirred, ones, tiles * sizeof *ones);
    return OK;
}

// Open water feels no friction within the first half of a step. At this depth and its greatest
// speed, that leaves out a hundredth of its discharge.
static Status find_open_depth(Shallow *shallow, ShallowLayer *layer) {
    const ShallowSetup *setup = &shallow->setup;
    double manning = fmax(setup->manning, layer->roughest);
    TRY(ranks_max(shallow->ranks, &manning, 1));
    double drag = setup->gravity * manning * manning / layer->grid.per_height;
    layer->grid.open_depth = (float)fmax(10 * setup->wet_depth, pow(5 * drag, 0.75));
    return OK;
}

// A step of no length finds the speed of the waves, and starts the maps.
Status shallow_begin(Shallow *shallow) {
    TRY(give_all_means(shallow));
    EACH_LAYER(layer, shallow) { faces_start(shallow, layer); }
    walls_upload(shallow);
    EACH_LAYER(layer, shallow) {
        TRY(shelter_find(shallow, layer));
        TRY(find_open_depth(shallow, layer));
        TRY(wake_all(shallow, layer));
        sweep(shallow, layer, 0, 0);
        TRY(wake_all(shallow, layer));
    }
    return shallow_device_status(shallow);
}
