// A nest and its parent (Berger and Oliger 1984). The parent steps first and gives the nest its
// ghosts; the nest catches up, and gives back its means and the water that crossed its edge. Both
// ways pass the level, not the depth, so that still water stays still over any bed.
#include "flood/ghosts.h"

DEVICE_FN float limited(float before, float cell, float after) {
    float a = cell - before, b = after - cell;
    return clampf(0.5f * (a + b), minf(2.0f * maxf(a, b), 0.0f), maxf(2.0f * minf(a, b), 0.0f));
}

DEVICE_FN FloodWater water_near(const FloodGrid *grid, const float *state, int i, int j) {
    return flood_water(
        grid, state,
        flood_cell(grid, clampi(i, 0, grid->size[0] - 1), clampi(j, 0, grid->size[1] - 1)));
}

// The parent's water at `x`, `y` cells from the middle of a cell. Beside a shore it is level.
// The discharge takes the slope, since it is smooth over a rough bed and the velocity is not. A
// film between deep cells would then race, so the velocity stays within those of the cells around.
DEVICE_FN FloodWater water_within(const FloodGrid *grid, const float *state, FloodCell cell,
                                  float x, float y) {
    FloodWater middle = water_near(grid, state, cell.i, cell.j), water = middle;
    float discharge[2], least[2], most[2];
    UNROLL for (int k = 0; k < 2; k++) {
        least[k] = most[k] = middle.velocity[k];
        discharge[k] = middle.depth * middle.velocity[k];
    }
    UNROLL for (int axis = 0; axis < 2; axis++) {
        FloodWater low = water_near(grid, state, cell.i - !axis, cell.j - axis);
        FloodWater high = water_near(grid, state, cell.i + !axis, cell.j + axis);
        float away = axis ? y : x;
        if (minf(minf(low.depth, high.depth), middle.depth) <= 0.0f)
            continue;
        water.level += away * limited(low.level, middle.level, high.level);
        water.bed += away * limited(low.bed, middle.bed, high.bed);
        UNROLL for (int k = 0; k < 2; k++) {
            discharge[k] +=
                away * limited(low.depth * low.velocity[k], middle.depth * middle.velocity[k],
                               high.depth * high.velocity[k]);
            least[k] = minf(least[k], minf(low.velocity[k], high.velocity[k]));
            most[k] = maxf(most[k], maxf(low.velocity[k], high.velocity[k]));
        }
    }
    water.depth = maxf(water.level - water.bed, 0.0f);
    UNROLL for (int k = 0; k < 2; k++) {
        water.velocity[k] =
            clampf(discharge[k] / maxf(water.depth, grid->dry_depth), least[k], most[k]);
    }
    return water;
}

DEVICE_FN bool is_nested(const FloodNestArgs *args, FloodCell ghost) {
    int x_side = side_beyond(&args->nest, 0, ghost.i),
        y_side = side_beyond(&args->nest, 1, ghost.j);
    return (x_side < 0 || args->nested[x_side]) && (y_side < 0 || args->nested[y_side]);
}

DEVICE_FN void interpolate_ghost(const FloodNestArgs *args, size_t item) {
    const FloodGrid *parent = &args->parent;
    FloodCell ghost = ghost_at(&args->nest, item);
    int i = ghost.i + args->offset[0] * args->ratio[0];
    int j = ghost.j + args->offset[1] * args->ratio[1];
    FloodCell cell = {i / args->ratio[0], j / args->ratio[1]};
    FloodGhost found = {{0.0f, 0.0f, 0.0f, {0.0f, 0.0f}}, {0.0f, 0.0f, 0.0f, {0.0f, 0.0f}}};
    if (is_nested(args, ghost) && flood_owns_row(parent, cell.j)) {
        float x = ((float)(i % args->ratio[0]) + 0.5f) / (float)args->ratio[0] - 0.5f;
        float y = ((float)(j % args->ratio[1]) + 0.5f) / (float)args->ratio[1] - 0.5f;
        found.before = water_within(parent, parent->other_state, cell, x, y);
        found.after = water_within(parent, parent->state, cell, x, y);
        float speed = sqrtf(parent->gravity * maxf(found.before.depth, found.after.depth));
        float across = *flood_metric(parent, FLOOD_PER_WIDTH, cell.j) * (float)args->ratio[0];
        float rate = maxf((speed + fabsf(found.after.velocity[0])) * across,
                          (speed + fabsf(found.after.velocity[1])) * parent->per_height *
                              (float)args->ratio[1]);
        atomic_max_u32(&args->pace->edge_rate, float_bits(rate));
        atomic_max_u32(&args->pace->is_stirred, flood_is_moving(parent, found.after));
    }
    args->ghosts[item] = found;
}
DEFINE_KERNEL(flood_interpolate, FloodNestArgs, interpolate_ghost)

DEVICE_FN void note_stirred(const FloodStirredArgs *args, size_t item) {
    atomic_max_u32(&args->pace->is_stirred, args->stirred[item]);
}
DEFINE_KERNEL(flood_find_stirred, FloodStirredArgs, note_stirred)

DEVICE_FN float mixed(float a, float b, float share) { return a + share * (b - a); }

DEVICE_FN void fill_nest_ghost(const FloodNestArgs *args, size_t item) {
    const FloodGrid *nest = &args->nest;
    FloodCell ghost = ghost_at(nest, item);
    if (!is_nested(args, ghost) || !flood_owns_row(nest, ghost.j))
        return;
    FloodWater water = args->ghosts[item].before, after = args->ghosts[item].after;
    water.bed = mixed(water.bed, after.bed, args->share);
    water.level = mixed(water.level, after.level, args->share);
    water.depth = maxf(water.level - water.bed, 0.0f);
    UNROLL for (int k = 0; k < 2; k++) {
        water.velocity[k] = mixed(water.velocity[k], after.velocity[k], args->share);
    }
    set_ghost(nest, ghost, water,
              flood_cell(nest, clampi(ghost.i, 0, nest->size[0] - 1),
                         clampi(ghost.j, 0, nest->size[1] - 1)));
}
DEFINE_KERNEL(flood_fill_nest, FloodNestArgs, fill_nest_ghost)

// Counted from the nest's corner.
DEVICE_FN FloodCell covered_cell(const FloodNestArgs *args, size_t item) {
    uint32_t width = (uint32_t)(args->nest.size[0] / args->ratio[0]);
    FloodCell cell = {(int)((uint32_t)item % width), (int)((uint32_t)item / width)};
    return cell;
}

typedef struct {
    float wet, bed, depth, level, qx, qy; // levels are summed as differences from the first
    float first_level;
} Sums;

DEVICE_FN void add_cell(const FloodGrid *nest, size_t cell, Sums *sums) {
    const float *state = nest->state + flood_slot(cell, FLOOD_UNKNOWNS);
    float bed = nest->bed[cell], depth = flood_depth(state[0], bed);
    sums->bed += bed;
    if (depth <= nest->dry_depth)
        return;
    float level = state[0] + maxf(bed, 0.0f);
    sums->first_level = sums->wet > 0.0f ? sums->first_level : level;
    sums->wet += 1.0f, sums->depth += depth, sums->level += level - sums->first_level;
    sums->qx += state[FLOOD_QX * FLOOD_TILE], sums->qy += state[FLOOD_QY * FLOOD_TILE];
}

// The mean level of the wet cells, but no more water than they hold.
DEVICE_FN void average_cell(const FloodNestArgs *args, size_t item) {
    const FloodGrid *nest = &args->nest;
    FloodCell covered = covered_cell(args, item);
    int i = covered.i * args->ratio[0], j = covered.j * args->ratio[1];
    FloodMean mean = {0.0f, 0.0f, 0.0f, 0.0f};
    if (flood_owns_row(nest, j)) {
        Sums sums = {0.0f, 0.0f, 0.0f, 0.0f, 0.0f, 0.0f, 0.0f};
        for (int row = 0; row < args->ratio[1]; row++)
            for (int column = 0; column < args->ratio[0]; column++)
                add_cell(nest, flood_cell(nest, i + column, j + row), &sums);
        float count = (float)(args->ratio[0] * args->ratio[1]);
        mean.bed = sums.bed / count;
        float level = sums.first_level + sums.level / maxf(sums.wet, 1.0f);
        if (sums.wet < count)
            level = sums.wet > 0.0f ? minf(level, mean.bed + sums.depth / count) : mean.bed;
        float share = maxf(level - mean.bed, 0.0f) / maxf(sums.depth, 1e-20f);
        mean.rise = flood_rise(level, mean.bed), mean.qx = share * sums.qx,
        mean.qy = share * sums.qy;
    }
    args->means[item] = mean;
}
DEFINE_KERNEL(flood_average, FloodNestArgs, average_cell)

DEVICE_FN void take_average(const FloodNestArgs *args, size_t item) {
    const FloodGrid *parent = &args->parent;
    FloodCell covered = covered_cell(args, item);
    if (!flood_owns_row(parent, covered.j + args->offset[1]))
        return;
    size_t cell = flood_cell(parent, covered.i + args->offset[0], covered.j + args->offset[1]);
    FloodMean mean = args->means[item];
    parent->bed[cell] = mean.bed;
    flood_set_state(parent->state, cell, mean.rise, mean.qx, mean.qy);
    flood_set_state(parent->other_state, cell, mean.rise, mean.qx, mean.qy);
    flood_wake_if_moving(parent, cell, flood_water(parent, parent->state, cell));
}
DEFINE_KERNEL(flood_take_averages, FloodNestArgs, take_average)

DEVICE_FN void read_meter(const FloodMeterArgs *args, size_t item) {
    FloodMeter meter = args->meters[item];
    if (meter.tile >= 0 && args->grid.tile[meter.tile].computed)
        args->passed[item] += (double)(args->dt * args->grid.fluxes[meter.slot]);
}
DEFINE_KERNEL(flood_meter, FloodMeterArgs, read_meter)

DEVICE_FN void reflux_face(const FloodRefluxArgs *args, size_t item) {
    int along = (int)item, side = args->side;
    FloodCell cell = {args->first.i + (side < 2 ? 0 : along),
                      args->first.j + (side < 2 ? along : 0)};
    if (!flood_owns_row(&args->parent, cell.j))
        return;
    double fine = 0.0;
    for (int k = 0; k < args->ratio; k++)
        fine += args->fine[along * args->ratio + k];
    pour_through(&args->parent, cell, side ^ 1, (float)(fine / args->ratio - args->coarse[item]));
}
DEFINE_KERNEL(flood_reflux, FloodRefluxArgs, reflux_face)
