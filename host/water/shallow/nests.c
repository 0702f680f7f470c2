// Joins a nest to its parent. What passes between them goes through small arrays that every rank
// holds, so the two may be dealt out differently.
#include "water/shallow/layer.h"

static size_t covered_count(const ShallowGrid *plan) {
    return (size_t)(plan->size[0] / plan->ratio[0]) * (size_t)(plan->size[1] / plan->ratio[1]);
}

static FloodNestArgs nest_args(const ShallowLayer *nest) {
    const ShallowGrid *plan = nest->plan;
    FloodNestArgs args = {.parent = nest->parent->grid,
                          .nest = nest->grid,
                          .offset = {plan->offset[0], plan->offset[1]},
                          .ratio = {plan->ratio[0], plan->ratio[1]},
                          .ghosts = nest->ghosts,
                          .means = nest->means,
                          .pace = nest->pace};
    for (int side = 0; side < 4; side++)
        args.nested[side] = nest->edges[side].is_nested;
    return args;
}

// The parent's cell whose low face is the nest's face k along a side.
static FloodCell coarse_face(const ShallowGrid *plan, int side, int k) {
    int axis = side / 2, cell[2];
    cell[axis] = plan->offset[axis] + (side % 2 ? plan->size[axis] / plan->ratio[axis] : 0);
    cell[1 - axis] = plan->offset[1 - axis] + k / plan->ratio[1 - axis];
    return (FloodCell){cell[0], cell[1]};
}

Status nest_start(Shallow *shallow, ShallowLayer *nest) {
    const ShallowGrid *plan = nest->plan;
    for (int side = 0; side < 4; side++) {
        int axis = side / 2, edge = side % 2 ? plan->size[axis] : 0;
        for (int k = 0; nest->edges[side].is_nested && k < plan->size[1 - axis]; k++) {
            TRY(meters_add(shallow, nest, &nest->fine, axis,
                           axis ? (FloodCell){k, edge} : (FloodCell){edge, k}));
            if (k % plan->ratio[1 - axis] == 0)
                TRY(meters_add(shallow, nest->parent, &nest->coarse, axis,
                               coarse_face(plan, side, k)));
        }
    }
    meters_start(shallow, &nest->fine);
    meters_start(shallow, &nest->coarse);
    nest->ghosts =
        device_allocate(shallow->device, flood_ghost_count(&nest->grid), sizeof *nest->ghosts);
    nest->means = device_allocate(shallow->device, covered_count(plan), sizeof *nest->means);
    return OK;
}

Status nest_read_parent(Shallow *shallow, ShallowLayer *nest, double dt) {
    FloodNestArgs args = nest_args(nest);
    size_t count = flood_ghost_count(&nest->grid);
    meters_advance(shallow, nest->parent, &nest->coarse, dt);
    device_zero(shallow->device, &nest->pace->edge_rate,
                sizeof(FloodPace) - offsetof(FloodPace, edge_rate));
    flood_interpolate(shallow->device, count, &args);
    return shallow_combine(shallow, nest->ghosts, count * sizeof *nest->ghosts);
}

static void find_stirred(Shallow *shallow, const ShallowLayer *layer, FloodPace *pace) {
    const FloodGrid *grid = &layer->grid;
    flood_find_stirred(shallow->device, layer_own_tiles(layer),
                       &(FloodStirredArgs){
                           grid->stirred + (size_t)grid->own_first * (size_t)grid->tiles[0], pace});
    EACH_NEST(nest, shallow, layer) { find_stirred(shallow, nest, pace); }
}

Status nest_is_at_rest(Shallow *shallow, ShallowLayer *nest, double end, bool *is_at_rest) {
    *is_at_rest = false;
    if (!sides_are_idle(shallow, nest, end))
        return OK;
    find_stirred(shallow, nest, nest->pace);
    uint32_t is_stirred = 0;
    TRY(shallow_collect(shallow, &is_stirred, &nest->pace->is_stirred, sizeof is_stirred));
    *is_at_rest = !is_stirred;
    return OK;
}

void nest_fill(Shallow *shallow, ShallowLayer *nest, double share) {
    FloodNestArgs args = nest_args(nest);
    args.share = (float)share;
    flood_fill_nest(shallow->device, flood_ghost_count(&nest->grid), &args);
}

Status nest_give_means(Shallow *shallow, ShallowLayer *nest) {
    FloodNestArgs args = nest_args(nest);
    size_t count = covered_count(nest->plan);
    TRY(shallow_exchange(shallow, nest, nest->plan->ratio[1]));
    flood_average(shallow->device, count, &args);
    TRY(shallow_combine(shallow, nest->means, count * sizeof *nest->means));
    flood_take_averages(shallow->device, count, &args);
    return OK;
}

Status nest_give_fluxes(Shallow *shallow, ShallowLayer *nest) {
    const ShallowGrid *plan = nest->plan;
    size_t coarse_bytes = nest->coarse.count * sizeof(double);
    size_t fine_bytes = nest->fine.count * sizeof(double);
    TRY(shallow_combine(shallow, nest->coarse.passed, coarse_bytes));
    TRY(shallow_combine(shallow, nest->fine.passed, fine_bytes));
    FloodRefluxArgs args = {
        .parent = nest->parent->grid, .coarse = nest->coarse.passed, .fine = nest->fine.passed};
    for (args.side = 0; args.side < 4; args.side++) {
        if (!nest->edges[args.side].is_nested)
            continue;
        int faces = plan->size[1 - args.side / 2];
        args.ratio = plan->ratio[1 - args.side / 2];
        args.first = coarse_face(plan, args.side, 0);
        args.first.i -= args.side == 0, args.first.j -= args.side == 2;
        flood_reflux(shallow->device, (size_t)(faces / args.ratio), &args);
        args.coarse += faces / args.ratio, args.fine += faces;
    }
    device_zero(shallow->device, nest->coarse.passed, coarse_bytes);
    device_zero(shallow->device, nest->fine.passed, fine_bytes);
    return OK;
}
