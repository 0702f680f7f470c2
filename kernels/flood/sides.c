// The sides of the domain. Where water passes, a ghost keeps the Riemann invariant u - 2c that
// leaves the domain, and takes from outside what the side prescribes. u points inwards here.
#include "flood/ghosts.h"
#include "hydraulics/held_level.h"

typedef struct {
    float level, depth, u;
} Column;

DEVICE_FN Column column_over(float bed, float level, float u) {
    Column column = {maxf(level, bed), maxf(level - bed, 0.0f), u};
    return column;
}

// The celerity of `to` less that of `from`, without the rounding of either.
DEVICE_FN float celerity_gain(Column from, Column to, float gravity) {
    return gravity * (to.level - from.level) /
           maxf(sqrtf(gravity * from.depth) + sqrtf(gravity * to.depth), 1e-20f);
}

DEVICE_FN Column open_column(Column inside, Column outside, float gravity) {
    float celerity = sqrtf(gravity * inside.depth), gain = celerity_gain(inside, outside, gravity);
    float change = 0.25f * (outside.u - inside.u) + 0.5f * gain;
    float u = 0.5f * (outside.u + inside.u) + gain;
    if (outside.depth <= 0.0f || fabsf(u) > celerity + change)
        return outside;
    float rise = change * (2.0f * celerity + change) / gravity;
    Column ghost = {inside.level + rise, inside.depth + rise, u};
    return ghost;
}

DEVICE_FN FloodCell cell_on_side(const FloodGrid *grid, int side, int along) {
    int edge = side % 2 ? grid->size[side / 2] - 1 : 0;
    FloodCell cell = {side < 2 ? edge : along, side < 2 ? along : edge};
    return cell;
}

DEVICE_FN void add_to_side(const FloodSideSumsArgs *args, size_t item) {
    const FloodGrid *grid = &args->grid;
    const float scale = 16777216.0f;
    FloodCell cell = cell_on_side(grid, args->side, (int)item);
    if (!flood_owns_row(grid, cell.j))
        return;
    FloodWater water = flood_water(grid, grid->state, flood_cell(grid, cell.i, cell.j));
    atomic_add_i64(&args->sums->depth, (int64_t)(scale * water.depth));
    UNROLL for (int axis = 0; axis < 2; axis++) {
        atomic_add_i64(&args->sums->discharge[axis],
                       (int64_t)(scale * water.depth * water.velocity[axis]));
    }
}
DEFINE_KERNEL(flood_sum_side, FloodSideSumsArgs, add_to_side)

DEVICE_FN float free_along(const FloodSideSums *sums, int axis) {
    return free_velocity((float)sums->discharge[axis], (float)sums->depth);
}

DEVICE_FN Column held_column(Column inside, Column outside, float gravity) {
    float critical = sqrtf(gravity * outside.depth);
    outside.u =
        clampf(inside.u + 2.0f * celerity_gain(inside, outside, gravity), -critical, critical);
    return outside;
}

// A river enters at the depth inside, or at its critical depth if that is more.
DEVICE_FN Column river_column(Column inside, float discharge, float gravity) {
    float depth = maxf(inside.depth, cbrtf(discharge * discharge / gravity));
    Column ghost = {inside.level + (depth - inside.depth), depth, discharge / depth};
    return ghost;
}

DEVICE_FN FloodOutside outside_of(const FloodSidesArgs *args, int side, int along) {
    return args->sides[side].outside[clampi(along, 0, args->grid.size[1 - side / 2] - 1)];
}

// Beside its river, a side is a wall.
DEVICE_FN FloodSideKind kind_at(const FloodSidesArgs *args, int side, int along) {
    FloodSideKind kind = side < 0 ? FLOOD_NESTED : args->sides[side].kind;
    return kind == FLOOD_DISCHARGE && outside_of(args, side, along).inward <= 0.0f ? FLOOD_WALL
                                                                                   : kind;
}

// The cell that a ghost is made from.
DEVICE_FN int source_of(FloodSideKind kind, int index, int size) {
    if (kind == FLOOD_NESTED)
        return index;
    if (kind == FLOOD_PERIODIC)
        return (index + 2 * size) % size;
    if (kind == FLOOD_WALL)
        index = index < 0 ? -1 - index : 2 * size - 1 - index;
    return clampi(index, 0, size - 1);
}

DEVICE_FN void pass_side(const FloodSidesArgs *args, FloodSideKind kind, int side, int along,
                         FloodWater *water) {
    if (kind == FLOOD_NESTED || kind == FLOOD_PERIODIC || kind == FLOOD_LATERAL)
        return;
    float *velocity = &water->velocity[side / 2], *sideways = &water->velocity[1 - side / 2];
    float inwards = side % 2 ? -1.0f : 1.0f, gravity = args->grid.gravity;
    Column ghost = {water->level, water->depth, inwards * *velocity};
    if (kind == FLOOD_WALL) {
        ghost.u = 2.0f * args->sides[side].velocity - ghost.u;
    } else if (kind == FLOOD_DISCHARGE) {
        ghost = river_column(ghost, outside_of(args, side, along).inward, gravity);
    } else if (ghost.u >= -sqrtf(gravity * ghost.depth)) { // or nothing can come in
        FloodOutside given = outside_of(args, side, along);
        if (kind == FLOOD_LEVEL && ghost.u > 0.0f) {
            const FloodSideSums *sums = args->sides[side].sums;
            float drift = fabsf(free_along(sums, 1 - side / 2));
            given.level -= head_of_jet(ghost.u, inwards * free_along(sums, side / 2),
                                       given.level - water->bed, gravity);
            *sideways = clampf(*sideways, -drift, drift);
        }
        Column outside =
            column_over(water->bed, kind == FLOOD_OUTFALL ? water->bed : given.level, given.inward);
        ghost = kind == FLOOD_LEVEL ? held_column(ghost, outside, gravity)
                                    : open_column(ghost, outside, gravity);
    }
    water->level = ghost.level, water->depth = ghost.depth, *velocity = inwards * ghost.u;
}

DEVICE_FN void fill_side_ghost(const FloodSidesArgs *args, size_t item) {
    const FloodGrid *grid = &args->grid;
    FloodCell ghost = ghost_at(grid, item);
    if (!flood_owns_row(grid, ghost.j))
        return;
    int x_side = side_beyond(grid, 0, ghost.i), y_side = side_beyond(grid, 1, ghost.j);
    FloodSideKind y_kind = kind_at(args, y_side, ghost.i);
    int j = source_of(y_kind, ghost.j, grid->size[1]);
    FloodSideKind x_kind = kind_at(args, x_side, j);
    int i = source_of(x_kind, ghost.i, grid->size[0]);
    if (x_kind == FLOOD_NESTED && y_kind == FLOOD_NESTED)
        return;
    // Where water passes, both layers are alike, and the first ghost sets the second.
    bool is_image = (x_kind == FLOOD_WALL || x_kind >= FLOOD_PERIODIC) &&
                    (y_kind == FLOOD_WALL || y_kind >= FLOOD_PERIODIC);
    bool has_twin = !is_image && (x_side < 0 || y_side < 0);
    FloodCell away = {ghost.i - i, ghost.j - j};
    if (has_twin && away.i * away.i + away.j * away.j > 1)
        return;
    size_t source = flood_cell(grid, i, j);
    FloodWater water = flood_water(grid, grid->state, source);
    pass_side(args, x_kind, x_side, j, &water);
    pass_side(args, y_kind, y_side, ghost.i, &water);
    set_ghost(grid, ghost, water, source);
    FloodCell twin = {ghost.i + away.i, ghost.j + away.j};
    if (has_twin)
        set_ghost(grid, twin, water, source);
    if (is_image) // it must be exact, or a wall would leak
        grid->state[flood_slot(flood_cell(grid, ghost.i, ghost.j), FLOOD_UNKNOWNS)] =
            grid->state[flood_slot(source, FLOOD_UNKNOWNS)];
}
DEFINE_KERNEL(flood_fill_sides, FloodSidesArgs, fill_side_ghost)

DEVICE_FN void settle_river(const FloodRiverArgs *args, size_t item) {
    const FloodGrid *grid = &args->grid;
    FloodMeter meter = args->meters[item];
    if (meter.tile < 0)
        return;
    int side = args->side;
    FloodCell cell = cell_on_side(grid, side, (int)item);
    float wanted = side % 2 ? -args->outside[item].inward : args->outside[item].inward;
    float passed = grid->tile[meter.tile].computed ? grid->fluxes[meter.slot] : 0.0f;
    pour_through(grid, cell, side, args->dt * (wanted - passed));
}
DEFINE_KERNEL(flood_settle_river, FloodRiverArgs, settle_river)
