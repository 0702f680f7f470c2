// A tile with the cells around it, copied to where a workgroup reads it quickly: the first-level
// cache of a CPU, or a GPU's shared memory.
#pragma once

#include "device/workgroup.h"
#include "flood/grid.h"

enum { PATCH_BED = FLOOD_UNKNOWNS, PATCH_FRICTION, PATCH_FIELDS };

// A CPU reads whole Lanes beyond the far edges. On a GPU an odd pitch keeps a column in different
// banks.
enum {
    PATCH_SPAN = FLOOD_TILE + 2 * FLOOD_GHOSTS + (DEVICE_IS_GPU ? 1 : 4),
    PATCH_CELLS = PATCH_SPAN * PATCH_SPAN,
};

typedef struct __attribute__((aligned(64))) {
    float field[PATCH_FIELDS][PATCH_CELLS];
} FloodPatch;

typedef struct {
    int index, column, row; // among the stored tiles
    int j;                  // the grid's row at its start
    int first[2], end[2];   // its cells that are not ghosts or padding
} FloodTilePlace;

DEVICE_FN FloodTilePlace flood_tile_place(const FloodGrid *grid, size_t own_tile) {
    FloodTilePlace tile;
    tile.index = (int)own_tile + grid->own_first * grid->tiles[0];
    tile.row = (int)((uint32_t)tile.index / (uint32_t)grid->tiles[0]);
    tile.column = tile.index - tile.row * grid->tiles[0];
    tile.j = grid->first_row + tile.row * FLOOD_TILE;
    int i = tile.column * FLOOD_TILE - FLOOD_GHOSTS;
    tile.first[0] = maxi(-i, 0), tile.end[0] = mini(grid->size[0] - i, FLOOD_TILE);
    tile.first[1] = maxi(-tile.j, 0), tile.end[1] = mini(grid->size[1] - tile.j, FLOOD_TILE);
    return tile;
}

DEVICE_FN int patch_index(int column, int row) {
    return (row + FLOOD_GHOSTS) * PATCH_SPAN + column + FLOOD_GHOSTS;
}

DEVICE_FN void floats_copy(float *to, const float *from, int count) {
    if (count == 1)
        *to = *from;
    else
        __builtin_memcpy(to, from, (size_t)count * sizeof *to);
}

// Copies `count` cells of a row, which lie in one tile. Beyond the stored tiles any cell will do,
// since only ghosts would see it.
DEVICE_FN void patch_load_run(const FloodGrid *grid, const FloodTilePlace *tile, int column,
                              int row, int count, FloodPatch *patch) {
    int tile_column = clampi(tile->column + (column >> 5), 0, grid->tiles[0] - 1);
    int tile_row = clampi(tile->row + (row >> 5), 0, grid->tiles[1] - 1);
    size_t line = (size_t)(tile_row * grid->tiles[0] + tile_column) * FLOOD_TILE + (row & 31);
    size_t cell = line * FLOOD_TILE + (column & 31);
    const float *state = grid->state + line * FLOOD_TILE * FLOOD_UNKNOWNS + (column & 31);
    int to = patch_index(column, row);
    UNROLL for (int k = 0; k < FLOOD_UNKNOWNS; k++) {
        floats_copy(&patch->field[k][to], state + k * FLOOD_TILE, count);
    }
    floats_copy(&patch->field[PATCH_BED][to], grid->bed + cell, count);
    if (grid->frictions)
        floats_copy(&patch->field[PATCH_FRICTION][to], grid->frictions + cell, count);
}

DEVICE_FN void patch_load(const FloodGrid *grid, const FloodTilePlace *tile, FloodPatch *patch) {
#if DEVICE_IS_GPU
    UNROLL for (int turn = 0; turn * WORKGROUP_SIZE < PATCH_CELLS; turn++) {
        int k = turn * WORKGROUP_SIZE + workgroup_thread();
        if (k < PATCH_CELLS)
            patch_load_run(grid, tile, k % PATCH_SPAN - FLOOD_GHOSTS, k / PATCH_SPAN - FLOOD_GHOSTS,
                           1, patch);
    }
#else
    enum { BEYOND = PATCH_SPAN - FLOOD_TILE - FLOOD_GHOSTS };
    for (int row = -FLOOD_GHOSTS; row < PATCH_SPAN - FLOOD_GHOSTS; row++) {
        patch_load_run(grid, tile, -FLOOD_GHOSTS, row, FLOOD_GHOSTS, patch);
        patch_load_run(grid, tile, 0, row, FLOOD_TILE, patch);
        patch_load_run(grid, tile, FLOOD_TILE, row, BEYOND, patch);
    }
#endif
}
