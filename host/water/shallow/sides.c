// Tells the kernels what lies beyond the sides of the domain.
#include "water/shallow/layer.h"

static int cells_along(const ShallowLayer *layer, int side) {
    return layer->plan->size[1 - side / 2];
}

// `beyond` is 1 for the cell whose low face is a high side.
static FloodCell cell_along(const ShallowLayer *layer, int side, int k, int beyond) {
    int edge = side % 2 ? layer->plan->size[side / 2] - 1 + beyond : 0;
    return side < 2 ? (FloodCell){edge, k} : (FloodCell){k, edge};
}

static double place_along(const ShallowLayer *layer, int side, double cells) {
    return layer->plan->min[1 - side / 2] + cells * layer->plan->step[1 - side / 2];
}

static Status mark_edge(Shallow *shallow, ShallowLayer *layer, int side) {
    ShallowEdge *edge = &layer->edges[side];
    bool is_river = sides_forcing(&shallow->setup, side, 0).kind == FLOOD_DISCHARGE;
    ShallowWatch watch = {.count = (size_t)cells_along(layer, side)};
    TRY_ALLOCATE(shallow->arena, watch.places, watch.count);
    for (int k = 0; k < (int)watch.count; k++) {
        watch.places[k] = (FloodPlace){layer->index, cell_along(layer, side, k, 0)};
        if (is_river)
            TRY(meters_add(shallow, layer, &edge->meters, side / 2, cell_along(layer, side, k, 1)));
    }
    TRY(shallow_read(shallow, &watch));
    device_free(shallow->device, watch.device_places);
    device_free(shallow->device, watch.device_waters);
    edge->still = watch.waters;
    TRY_ALLOCATE(shallow->arena, edge->crests, watch.count + 1);
    for (size_t k = 0; k <= watch.count; k++)
        edge->crests[k] = -INFINITY;
    TRY_ALLOCATE(shallow->arena, edge->outside, watch.count);
    edge->device_outside = device_allocate(shallow->device, watch.count, sizeof *edge->outside);
    edge->sums = device_allocate(shallow->device, 1, sizeof *edge->sums);
    meters_start(shallow, &edge->meters);
    return OK;
}

Status sides_mark_still(Shallow *shallow, ShallowLayer *layer) {
    for (int side = 0; side < 4; side++)
        if (!layer->edges[side].is_nested)
            TRY(mark_edge(shallow, layer, side));
    return OK;
}

static double face_length(const Shallow *shallow, const ShallowLayer *layer, int side) {
    return shallow_cell_length(&shallow->setup, layer->index, 1 - side / 2,
                               side == 3 ? layer->plan->size[1] : 0);
}

// What would flow through the river's span at critical speed, up to a level. It is noted in
// `outside`.
static double critical_flow(const Shallow *shallow, ShallowLayer *layer, int side,
                            const double span[2], double level) {
    ShallowEdge *edge = &layer->edges[side];
    double total = 0, step = layer->plan->step[1 - side / 2];
    for (int k = 0; k < cells_along(layer, side); k++) {
        double within = fmin(span[1], place_along(layer, side, k + 1)) -
                        fmax(span[0], place_along(layer, side, k));
        double depth = fmax(level - edge->still[k].bed, edge->still[k].depth);
        double flow =
            within > 1e-9 * step ? within / step * depth * sqrt(shallow->setup.gravity * depth) : 0;
        edge->outside[k].inward = (float)flow;
        total += flow;
    }
    return total * face_length(shallow, layer, side);
}

// A river spreads as the depth to the power 3/2, under the still level or the lowest that could
// pass it.
static void spread_river(const Shallow *shallow, ShallowLayer *layer, int side, double discharge,
                         const double span[2]) {
    ShallowEdge *edge = &layer->edges[side];
    double low = INFINITY, range = shallow->setup.wet_depth;
    for (int k = 0; k < cells_along(layer, side); k++)
        low = fmin(low, edge->still[k].bed);
    while (critical_flow(shallow, layer, side, span, low + range) < discharge && range < 1e5)
        low += range, range *= 2;
    for (int halving = 0; halving < 10; halving++) {
        range /= 2;
        low += critical_flow(shallow, layer, side, span, low + range) < discharge ? range : 0;
    }
    double total = critical_flow(shallow, layer, side, span, low + range);
    for (int k = 0; k < cells_along(layer, side); k++)
        edge->outside[k].inward *= total > 0 ? (float)(discharge / total) : 0;
}

// A nest takes what its parent gives to the cells that it covers.
static double river_within(const Shallow *shallow, const ShallowLayer *layer, int side,
                           double discharge) {
    if (!layer->parent)
        return discharge;
    const ShallowGrid *plan = layer->plan;
    int along = 1 - side / 2;
    double total = 0;
    for (int k = 0; k < plan->size[along] / plan->ratio[along]; k++)
        total += layer->parent->edges[side].outside[plan->offset[along] + k].inward;
    return total * face_length(shallow, layer->parent, side);
}

static FloodOutside outside_at(const Shallow *shallow, const ShallowLayer *layer, int side, int k,
                               double time) {
    const ShallowEdge *edge = &layer->edges[side];
    const ShallowSides *sides = &shallow->setup.sides;
    FloodWater still = edge->still[k];
    if (edge->forcing.kind == FLOOD_LEVEL)
        return (FloodOutside){(float)edge->forcing.value, 0};
    if (edge->forcing.has_waves)
        return sides->outside(sides->context, side, place_along(layer, side, k + 0.5), still.bed,
                              time);
    return (FloodOutside){still.depth > 0 ? still.level : -INFINITY,
                          (side % 2 ? -1.0f : 1.0f) * still.velocity[side / 2]};
}

static void update_outside(Shallow *shallow, ShallowLayer *layer, int side, double time) {
    ShallowEdge *edge = &layer->edges[side];
    ShallowForcing forcing = sides_forcing(&shallow->setup, side, time);
    if (forcing.kind == FLOOD_DISCHARGE)
        forcing.value = river_within(shallow, layer, side, forcing.value);
    bool is_same = edge->is_current && forcing.kind == edge->forcing.kind &&
                   forcing.value == edge->forcing.value && !forcing.has_waves;
    edge->forcing = forcing;
    edge->is_current = !forcing.has_waves;
    if (is_same || forcing.kind == FLOOD_WALL || forcing.kind == FLOOD_PERIODIC)
        return;
    int count = cells_along(layer, side);
    if (forcing.kind == FLOOD_DISCHARGE)
        spread_river(shallow, layer, side, forcing.value, forcing.span);
    for (int k = 0; k < count && forcing.kind != FLOOD_DISCHARGE; k++) {
        edge->outside[k] = outside_at(shallow, layer, side, k, time);
        if (shelter_holds(edge, k, edge->outside[k].level))
            edge->outside[k] = (FloodOutside){-INFINITY, 0};
    }
    device_upload(shallow->device, edge->device_outside, edge->outside,
                  (size_t)count * sizeof *edge->outside);
}

static Status sum_side(Shallow *shallow, const ShallowLayer *layer, int side) {
    FloodSideSums *sums = layer->edges[side].sums;
    int64_t all[sizeof *sums / sizeof(int64_t)];
    device_zero(shallow->device, sums, sizeof *sums);
    flood_sum_side(shallow->device, (size_t)cells_along(layer, side),
                   &(FloodSideSumsArgs){layer->grid, side, sums});
    if (shallow->ranks->count == 1)
        return OK;
    device_download(shallow->device, all, sums, sizeof all);
    TRY(shallow_device_status(shallow));
    TRY(ranks_sum(shallow->ranks, all, COUNT_OF(all)));
    device_upload(shallow->device, sums, all, sizeof all);
    return OK;
}

Status sides_fill(Shallow *shallow, ShallowLayer *layer, double time) {
    FloodSidesArgs args = {.grid = layer->grid};
    bool has_side = false;
    for (int side = 0; side < 4; side++) {
        const ShallowEdge *edge = &layer->edges[side];
        args.sides[side].kind = FLOOD_NESTED;
        if (edge->is_nested)
            continue;
        has_side = true;
        update_outside(shallow, layer, side, time);
        if (edge->forcing.kind == FLOOD_LEVEL)
            TRY(sum_side(shallow, layer, side));
        args.sides[side] =
            (FloodSide){edge->forcing.kind, edge->device_outside, edge->sums,
                        edge->forcing.kind == FLOOD_WALL ? (float)edge->forcing.value : 0};
    }
    if (has_side)
        flood_fill_sides(shallow->device, flood_ghost_count(&layer->grid), &args);
    return OK;
}

static bool is_idle(ShallowForcing forcing) {
    return forcing.kind != FLOOD_LEVEL && forcing.value == 0 && !forcing.has_waves;
}

// A side that held a level at the start may let the water out later.
bool sides_are_idle(const Shallow *shallow, const ShallowLayer *layer, double time) {
    bool idle = true;
    for (int side = 0; side < 4; side++)
        idle &=
            layer->edges[side].is_nested || (is_idle(sides_forcing(&shallow->setup, side, 0)) &&
                                             is_idle(sides_forcing(&shallow->setup, side, time)));
    return idle;
}

void sides_settle_rivers(Shallow *shallow, ShallowLayer *layer, double dt) {
    for (int side = 0; side < 4; side++) {
        const ShallowEdge *edge = &layer->edges[side];
        flood_settle_river(shallow->device, edge->meters.count,
                           &(FloodRiverArgs){layer->grid, side, edge->device_outside,
                                             edge->meters.device_meters, (float)dt});
    }
}
