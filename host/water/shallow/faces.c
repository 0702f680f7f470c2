// What some faces have: the crest of a wall, or a meter.
#include "water/shallow/layer.h"

static int32_t block_of(ShallowBlocks *blocks, size_t tile) {
    if (blocks->of_tile[tile] < 0)
        blocks->of_tile[tile] = (int32_t)blocks->count++;
    return blocks->of_tile[tile];
}

Status meters_add(Shallow *shallow, ShallowLayer *layer, ShallowMeters *meters, int axis,
                  FloodCell cell) {
    const FloodGrid *grid = &layer->grid;
    int beyond = (axis ? cell.j : cell.i) == grid->size[axis];
    int i = cell.i - (beyond && !axis), j = cell.j - (beyond && axis);
    FloodMeter meter = {-1, 0};
    if (flood_owns_row(grid, j)) {
        size_t stored = flood_cell(grid, i, j);
        const int within[2] = {(int)(stored % FLOOD_TILE), (int)(stored / FLOOD_TILE % FLOOD_TILE)};
        meter.tile = (int32_t)(stored / FLOOD_TILE_CELLS);
        meter.slot = block_of(&layer->flux_blocks, (size_t)meter.tile) * FLOOD_BLOCK +
                     flood_block_index(axis, within[axis] + beyond, within[1 - axis]);
    }
    TRY_APPEND(shallow->arena, meters->meters, meters->count, meter);
    return OK;
}

void meters_start(Shallow *shallow, ShallowMeters *meters) {
    if (meters->count == 0)
        return;
    meters->device_meters =
        device_clone(shallow->device, meters->meters, meters->count, sizeof *meters->meters);
    meters->passed = device_allocate(shallow->device, meters->count, sizeof *meters->passed);
}

void meters_advance(Shallow *shallow, const ShallowLayer *layer, ShallowMeters *meters, double dt) {
    flood_meter(shallow->device, meters->count,
                &(FloodMeterArgs){layer->grid, meters->device_meters, meters->passed, (float)dt});
}

static Status crests_of(Shallow *shallow, ShallowLayer *layer, size_t tile, float **crests) {
    size_t count = layer->crest_blocks.count;
    size_t block = (size_t)block_of(&layer->crest_blocks, tile);
    if (block == count) {
        TRY_ALLOCATE(shallow->arena, *crests, FLOOD_BLOCK);
        for (size_t k = 0; k < FLOOD_BLOCK; k++)
            (*crests)[k] = -INFINITY;
        TRY_APPEND(shallow->arena, layer->crests, count, *crests);
    }
    *crests = layer->crests[block];
    return OK;
}

// In the block of every tile whose sweeps reach the face.
static Status put_crest(Shallow *shallow, ShallowLayer *layer, int axis, const int cell[2],
                        float crest) {
    const FloodGrid *grid = &layer->grid;
    const int stored[2] = {cell[0] + FLOOD_GHOSTS, cell[1] - grid->first_row};
    for (int k = 0; k < 9; k++) {
        int column = stored[0] / FLOOD_TILE + k % 3 - 1, row = stored[1] / FLOOD_TILE + k / 3 - 1;
        const int within[2] = {stored[0] - column * FLOOD_TILE, stored[1] - row * FLOOD_TILE};
        int along = within[axis], across = within[1 - axis];
        if (column < 0 || column >= grid->tiles[0] || row < grid->own_first ||
            row >= grid->own_end || along < -1 || along > FLOOD_TILE + 1 ||
            across < -FLOOD_GHOSTS || across >= FLOOD_TILE + FLOOD_GHOSTS)
            continue;
        float *crests = NULL;
        TRY(crests_of(shallow, layer, (size_t)(row * grid->tiles[0] + column), &crests));
        crests[flood_block_index(axis, along, across)] = crest;
    }
    return OK;
}

// Ghosts have the images of the walls near them, as they have of the water.
Status shallow_set_wall(Shallow *shallow, int grid, int axis, FloodCell cell, float crest) {
    ShallowLayer *layer = &shallow->layers[grid];
    int images[2][3];
    for (int k = 0; k < 2; k++) {
        int index = k ? cell.j : cell.i, size = layer->grid.size[k], face = k == axis;
        bool wraps = sides_forcing(&shallow->setup, 2 * k, 0).kind == FLOOD_PERIODIC;
        images[k][0] = index;
        images[k][1] = wraps ? index - size : face - 1 - index;
        images[k][2] = wraps ? index + size : 2 * size + face - 1 - index;
    }
    for (int k = 0; k < 9; k++) {
        const int image[2] = {images[0][k % 3], images[1][k / 3]};
        if (mini(image[0], image[1]) >= -FLOOD_GHOSTS &&
            image[0] < layer->grid.size[0] + FLOOD_GHOSTS &&
            image[1] < layer->grid.size[1] + FLOOD_GHOSTS)
            TRY(put_crest(shallow, layer, axis, image, crest));
    }
    return OK;
}

void shallow_update_walls(Shallow *shallow) {
    EACH_LAYER(layer, shallow) {
        for (size_t k = 0; layer->grid.crests && k < layer->crest_blocks.count; k++)
            device_upload(shallow->device, layer->grid.crests + k * FLOOD_BLOCK, layer->crests[k],
                          FLOOD_BLOCK * sizeof(float));
    }
}

void faces_start(Shallow *shallow, ShallowLayer *layer) {
    Device *device = shallow->device;
    FloodGrid *grid = &layer->grid;
    size_t tiles = layer_tiles(layer);
    grid->crest_block = device_clone(device, layer->crest_blocks.of_tile, tiles, sizeof(int32_t));
    grid->flux_block = device_clone(device, layer->flux_blocks.of_tile, tiles, sizeof(int32_t));
    grid->crests = device_allocate(device, layer->crest_blocks.count * FLOOD_BLOCK, sizeof(float));
    grid->fluxes = device_allocate(device, layer->flux_blocks.count * FLOOD_BLOCK, sizeof(float));
    meters_start(shallow, &layer->section_meters);
}
