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
    float margin[8 - FLOOD_GHOSTS]; // aligns the first column of the tile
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

// The stored cell at a place in the patch. Beyond the stored tiles any cell will do, since only
// ghosts would see it.
DEVICE_FN size_t patch_source(const FloodGrid *grid, const FloodTilePlace *tile, int column,
                              int row) {
    int tile_column = clampi(tile->column + (column >> 5), 0, grid->tiles[0] - 1);
    int tile_row = clampi(tile->row + (row >> 5), 0, grid->tiles[1] - 1);
    return (size_t)(tile_row * grid->tiles[0] + tile_column) * FLOOD_TILE_CELLS +
           (size_t)((row & 31) * FLOOD_TILE + (column & 31));
}

// Where some cells of a row are stored, and those of the rows above them in their tile.
typedef struct {
    const float *state, *bed, *frictions;
} FloodRun;

DEVICE_FN FloodRun run_at(const FloodGrid *grid, const FloodTilePlace *tile, int column, int row) {
    size_t cell = patch_source(grid, tile, column, row);
    FloodRun run = {grid->state + flood_slot(cell, FLOOD_UNKNOWNS), grid->bed + cell,
                    grid->frictions ? grid->frictions + cell : NULL};
    return run;
}

DEVICE_FN void run_copy(FloodRun run, int rows_up, int width, FloodPatch *patch, int at) {
    UNROLL for (int k = 0; k < FLOOD_UNKNOWNS; k++) {
        floats_copy(&patch->field[k][at], run.state + (rows_up * FLOOD_UNKNOWNS + k) * FLOOD_TILE,
                    width);
    }
    floats_copy(&patch->field[PATCH_BED][at], run.bed + rows_up * FLOOD_TILE, width);
    if (run.frictions)
        floats_copy(&patch->field[PATCH_FRICTION][at], run.frictions + rows_up * FLOOD_TILE, width);
}

// Whole rows at a time, so that each line of the cache is filled once.
DEVICE_FN void patch_load_rows(const FloodGrid *grid, const FloodTilePlace *tile, int row,
                               int height, FloodPatch *patch) {
    enum { BEYOND = PATCH_SPAN - FLOOD_TILE - FLOOD_GHOSTS };
    const FloodRun west = run_at(grid, tile, -FLOOD_GHOSTS, row), own = run_at(grid, tile, 0, row),
                   east = run_at(grid, tile, FLOOD_TILE, row);
    for (int j = 0; j < height; j++) {
        run_copy(west, j, FLOOD_GHOSTS, patch, patch_index(-FLOOD_GHOSTS, row + j));
        run_copy(own, j, FLOOD_TILE, patch, patch_index(0, row + j));
        run_copy(east, j, BEYOND, patch, patch_index(FLOOD_TILE, row + j));
    }
}

DEVICE_FN void patch_load(const FloodGrid *grid, const FloodTilePlace *tile, FloodPatch *patch) {
#if DEVICE_IS_GPU
    UNROLL for (int turn = 0; turn * WORKGROUP_SIZE < PATCH_CELLS; turn++) {
        int k = turn * WORKGROUP_SIZE + workgroup_thread();
        if (k < PATCH_CELLS)
            run_copy(
                run_at(grid, tile, k % PATCH_SPAN - FLOOD_GHOSTS, k / PATCH_SPAN - FLOOD_GHOSTS), 0,
                1, patch, k);
    }
#else
    enum { END = FLOOD_TILE + FLOOD_GHOSTS, SPARE = PATCH_SPAN - END - FLOOD_GHOSTS };
    patch_load_rows(grid, tile, -FLOOD_GHOSTS, FLOOD_GHOSTS, patch);
    patch_load_rows(grid, tile, 0, FLOOD_TILE, patch);
    patch_load_rows(grid, tile, FLOOD_TILE, FLOOD_GHOSTS, patch);
    for (int field = 0; field < PATCH_FRICTION + (grid->frictions != NULL); field++)
        for (int row = END; row < END + SPARE; row++)
            floats_copy(&patch->field[field][patch_index(-FLOOD_GHOSTS, row)],
                        &patch->field[field][patch_index(-FLOOD_GHOSTS, END - 1)], PATCH_SPAN);
#endif
}

#if !DEVICE_IS_GPU

// While a CPU sweeps a tile, it fetches the maps and the state that it will write, and the water of
// the tile after the next. Each group of lines takes an eighth, a little with each of its cells.
typedef struct {
    const float *maps, *new_state, *state, *bed;
} FloodAhead;

DEVICE_FN FloodAhead ahead_of(const FloodGrid *grid, const FloodTilePlace *tile, int eighth) {
    size_t part = (size_t)eighth * FLOOD_TILE_CELLS / 8,
           own = (size_t)tile->index * FLOOD_TILE_CELLS + part;
    size_t later =
        (size_t)mini(tile->index + 2, grid->tiles[0] * grid->tiles[1] - 1) * FLOOD_TILE_CELLS +
        part;
    FloodAhead ahead = {grid->maps + own * FLOOD_MAPS, grid->other_state + own * FLOOD_UNKNOWNS,
                        grid->state + later * FLOOD_UNKNOWNS, grid->bed + later};
    return ahead;
}

DEVICE_FN void fetch_ahead(FloodAhead ahead, int turn) {
    enum { CELLS = FLOOD_TILE / 8, TO_SECOND_LEVEL = 2 };
    __builtin_prefetch(ahead.maps + turn * CELLS * FLOOD_MAPS, 0, TO_SECOND_LEVEL);
    __builtin_prefetch(ahead.maps + turn * CELLS * FLOOD_MAPS + CELLS * FLOOD_MAPS / 2, 0,
                       TO_SECOND_LEVEL);
    __builtin_prefetch(ahead.new_state + turn * CELLS * FLOOD_UNKNOWNS, 0, TO_SECOND_LEVEL);
    __builtin_prefetch(ahead.state + turn * CELLS * FLOOD_UNKNOWNS, 0, TO_SECOND_LEVEL);
    __builtin_prefetch(ahead.bed + turn * CELLS, 0, TO_SECOND_LEVEL);
}

#endif
