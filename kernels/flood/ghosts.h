// The ghost cells of a grid, and the cells along its edges.
#pragma once

#include "flood/edges.h"

// The rows below and above the grid come first, with the corners.
DEVICE_FN FloodCell ghost_at(const FloodGrid *grid, size_t item) {
    enum { LAYERS = 2 * FLOOD_GHOSTS };
    int width = grid->size[0] + LAYERS, k = (int)item;
    bool in_row = k < LAYERS * width;
    int layer = in_row ? k / width : k % LAYERS;
    int beyond = layer - FLOOD_GHOSTS + (layer < FLOOD_GHOSTS ? 0 : grid->size[in_row]);
    FloodCell ghost = {in_row ? k % width - FLOOD_GHOSTS : beyond,
                       in_row ? beyond : k / LAYERS - width};
    return ghost;
}

// The side that an index lies beyond, or -1.
DEVICE_FN int side_beyond(const FloodGrid *grid, int axis, int index) {
    return index < 0 ? 2 * axis : index >= grid->size[axis] ? 2 * axis + 1 : -1;
}

// `like` is the cell whose friction it has.
DEVICE_FN void set_ghost(const FloodGrid *grid, FloodCell ghost, FloodWater water, size_t like) {
    size_t cell = flood_cell(grid, ghost.i, ghost.j);
    grid->bed[cell] = water.bed;
    flood_set_state(grid->state, cell, flood_rise(water.level, water.bed),
                    water.depth * water.velocity[0], water.depth * water.velocity[1]);
    if (grid->frictions)
        grid->frictions[cell] = grid->frictions[like];
    flood_wake_if_moving(grid, cell, water);
}

// Adds to a cell in both states, since its tile may be asleep. `along` is a flux times a time.
// Water that is taken out takes its momentum with it.
DEVICE_FN void pour_through(const FloodGrid *grid, FloodCell into, int face, float along) {
    size_t cell = flood_cell(grid, into.i, into.j), slot = flood_slot(cell, FLOOD_UNKNOWNS);
    float per_length =
        face < 2
            ? *flood_metric(grid, FLOOD_PER_WIDTH, into.j)
            : *flood_metric(grid, face == 2 ? FLOOD_SOUTH : FLOOD_NORTH, into.j) * grid->per_height;
    float added = (face % 2 ? -along : along) * per_length;
    float depth = flood_depth(grid->state[slot], grid->bed[cell]);
    float kept = added < 0.0f ? maxf(depth + added, 0.0f) / maxf(depth, grid->dry_depth) : 1.0f;
    float rise = grid->state[slot] + added, qx = kept * grid->state[slot + FLOOD_QX * FLOOD_TILE],
          qy = kept * grid->state[slot + FLOOD_QY * FLOOD_TILE];
    flood_set_state(grid->state, cell, rise, qx, qy);
    flood_set_state(grid->other_state, cell, rise, qx, qy);
    if (fabsf(added) > 1e-8f * depth) // or it is lost in rounding
        flood_wake(grid, cell);
}
