// One grid of shallow water, as it lies in a device's memory.
//
// Cells are stored in square tiles, which are computed, skipped and dealt out to ranks whole. Two
// layers of ghost cells surround the grid and share its tiles, so cell (0, 0) is at (2, 2) of the
// first. Heights are measured from a datum, which is the still sea where there is one.
#pragma once

#include "device/atomics.h"
#include "device/lanes_math.h"

enum { FLOOD_TILE = 32, FLOOD_GHOSTS = 2, FLOOD_TILE_CELLS = FLOOD_TILE * FLOOD_TILE };

// The rise is the level at sea and the depth on land: the height of the surface over the datum or
// the bed, whichever is higher. A float then resolves both a ripple on the ocean and a film on a
// mountain. A cell that gave more than it had is dry until the debt is paid, so none is created.
enum { FLOOD_RISE, FLOOD_QX, FLOOD_QY, FLOOD_UNKNOWNS };

enum {
    FLOOD_MAX_LEVEL, // -INFINITY until the cell is wet
    FLOOD_MIN_LEVEL,
    FLOOD_MAX_SPEED,
    FLOOD_MAX_DISCHARGE,
    FLOOD_MAX_MOMENTUM_FLUX,
    FLOOD_PEAK_TIME,
    FLOOD_ARRIVAL,  // until the water arrives, minus the depth that will count as its arrival
    FLOOD_DURATION, // negative where the ground began under water
    FLOOD_MAPS
};

// Some tiles have a block of values on faces: [axis][face][line]. Face 0 is the low face of the
// cell before the tile, and line 0 lies two before it.
enum {
    FLOOD_BLOCK_LINES = 40,
    FLOOD_BLOCK_FACES = 36,
    FLOOD_BLOCK = 2 * FLOOD_BLOCK_FACES * FLOOD_BLOCK_LINES
};

// For the low face of the cell that is `along` the axis and `across` it within the tile.
SHARED_FN int flood_block_index(int axis, int along, int across) {
    return (axis * FLOOD_BLOCK_FACES + along + 1) * FLOOD_BLOCK_LINES + across + FLOOD_GHOSTS;
}

typedef struct {
    float rate;        // the most cells that a wave crosses in a second
    uint32_t computed; // in the last step, so that the two states differ
} FloodTile;

// What changes with latitude, as a table of each for the stored rows.
enum {
    FLOOD_PER_WIDTH, // 1 / dx
    FLOOD_SOUTH,     // the length of the south face over dx
    FLOOD_NORTH,
    FLOOD_CORIOLIS,
    FLOOD_CURVATURE, // tan(latitude) / radius
    FLOOD_METRICS
};
enum { FLOOD_METRIC_MARGIN = 8 }; // rows of the tables beyond either end

typedef struct {
    int size[2];            // of the whole grid, without ghosts
    int tiles[2];           // stored here, with a row of each neighbouring rank's
    int first_row;          // the row of the grid at which those start
    int own_first, own_end; // this rank's rows of the stored tiles
    float per_height;       // 1 / dy
    float gravity;
    float dry_depth;   // thinner water stays where it is
    float wet_depth;   // thinner water is not reported
    float open_depth;  // thinner water is never open water
    float rest_height; // water that carries no more than a wave of this height is at rest
    float friction;    // g n^2, if there are no `frictions`
    bool rotates, is_round;

    float *state, *other_state; // [tile][row][unknown][column]; the other is a step older
    float *bed, *frictions;     // [tile][row][column]
    float *maps;                // [tile][row][map][column]
    const float *metrics;
    FloodTile *tile;
    uint32_t *stirred, *other_stirred; // whether water moves in a tile, which wakes its neighbours
    const int32_t *crest_block;        // of each tile, or -1
    const int32_t *flux_block;
    float *crests; // of walls
    float *fluxes; // of water in the last step, m2/s
} FloodGrid;

typedef struct {
    int32_t i, j;
} FloodCell;

SHARED_FN int flood_metric_rows(const FloodGrid *grid) {
    return grid->tiles[1] * FLOOD_TILE + 2 * FLOOD_METRIC_MARGIN;
}
SHARED_FN const float *flood_metric(const FloodGrid *grid, int metric, int j) {
    return grid->metrics + metric * flood_metric_rows(grid) + FLOOD_METRIC_MARGIN + j -
           grid->first_row;
}

SHARED_FN bool flood_owns_row(const FloodGrid *grid, int j) {
    int row = j - grid->first_row;
    return row >= grid->own_first * FLOOD_TILE && row < grid->own_end * FLOOD_TILE;
}

SHARED_FN size_t flood_cell(const FloodGrid *grid, int i, int j) {
    uint32_t column = (uint32_t)(i + FLOOD_GHOSTS), row = (uint32_t)(j - grid->first_row);
    size_t tile = row / FLOOD_TILE * (uint32_t)grid->tiles[0] + column / FLOOD_TILE;
    return tile * FLOOD_TILE_CELLS + row % FLOOD_TILE * FLOOD_TILE + column % FLOOD_TILE;
}

// Where a cell's first value is in an array that has `count` to a cell. The rest follow at steps of
// FLOOD_TILE.
SHARED_FN size_t flood_slot(size_t cell, size_t count) {
    return cell / FLOOD_TILE * FLOOD_TILE * count + cell % FLOOD_TILE;
}

typedef struct {
    float bed, level, depth; // the depth is 0 where the cell is dry
    float velocity[2];
} FloodWater;

SHARED_FN float flood_depth(float rise, float bed) { return rise - minf(bed, 0.0f); }
SHARED_FN float flood_rise(float level, float bed) { return maxf(level, bed) - maxf(bed, 0.0f); }

DEVICE_FN FloodWater flood_water(const FloodGrid *grid, const float *states, size_t cell) {
    const float *state = states + flood_slot(cell, FLOOD_UNKNOWNS);
    float bed = grid->bed[cell], depth = flood_depth(state[0], bed);
    bool wet = depth > grid->dry_depth;
    float inverse = wet ? 1.0f / depth : 0.0f;
    FloodWater water = {
        bed,
        maxf(state[0] + maxf(bed, 0.0f), bed),
        wet ? depth : 0.0f,
        {inverse * state[FLOOD_QX * FLOOD_TILE], inverse * state[FLOOD_QY * FLOOD_TILE]}};
    return water;
}

DEVICE_FN void flood_set_state(float *states, size_t cell, float rise, float qx, float qy) {
    float *state = states + flood_slot(cell, FLOOD_UNKNOWNS);
    state[0] = rise, state[FLOOD_QX * FLOOD_TILE] = qx, state[FLOOD_QY * FLOOD_TILE] = qy;
}

DEVICE_FN void flood_wake(const FloodGrid *grid, size_t cell) {
    atomic_max_u32(&grid->stirred[cell / FLOOD_TILE_CELLS], 1u);
}

DEVICE_FN bool flood_is_moving(const FloodGrid *grid, FloodWater water) {
    float speed = fabsf(water.velocity[0]) + fabsf(water.velocity[1]);
    return speed * water.depth > grid->rest_height * sqrtf(grid->gravity * water.depth);
}

DEVICE_FN void flood_wake_if_moving(const FloodGrid *grid, size_t cell, FloodWater water) {
    if (flood_is_moving(grid, water))
        flood_wake(grid, cell);
}

// As lanes_where, in one bitwise operation.
DEVICE_FN Lanes lanes_keep(LaneMask mask, Lanes x) {
#if LANE_COUNT == 1
    return mask ? x : 0.0f;
#else
    return (Lanes)(mask & (LaneInts)x);
#endif
}

DEVICE_FN float lanes_highest(Lanes x) {
    float highest = LANE(x, 0);
    UNROLL EACH_LANE(lane) { highest = maxf(highest, LANE(x, lane)); }
    return highest;
}
