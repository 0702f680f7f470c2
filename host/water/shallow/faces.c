// Meters on faces, and the blocks that hold what some faces have.
#include "water/shallow/layer.h"

int32_t faces_block_of(ShallowBlocks *blocks, size_t tile) {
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
        meter.slot = faces_block_of(&layer->flux_blocks, (size_t)meter.tile) * FLOOD_BLOCK +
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
