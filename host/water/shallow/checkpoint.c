// Saves and loads the solver. Tiles are stored in their order in the whole grid, so any number of
// ranks can load them.
#include "water/shallow/layer.h"

static const StoredMember tile_members[] = {{STORED("rate", FloodTile, rate)},
                                            {STORED("computed", FloodTile, computed)}};

static void pass_tiles(const ShallowLayer *layer, Checkpoint *checkpoint, const char *prefix,
                       const char *name, StoredLayout layout, void *array, size_t per_tile) {
    const FloodGrid *grid = &layer->grid;
    size_t row = (size_t)grid->tiles[0] * per_tile;
    size_t rows = (size_t)(grid->size[1] + 2 * FLOOD_GHOSTS - 1) / FLOOD_TILE + 1;
    Share own = {(size_t)layer_first_tile_row(layer) * row, layer_own_tiles(layer) * per_tile};
    own.first = own.count > 0 ? own.first : rows * row;
    checkpoint_slice(checkpoint, checkpoint_name("%s/%d/%s", prefix, layer->index, name).text,
                     layout, (char *)array + (size_t)grid->own_first * row * layout.size, own,
                     rows * row);
}

static Status pass_sections(Shallow *shallow, ShallowLayer *layer, const char *prefix,
                            Checkpoint *checkpoint) {
    const ShallowMeters *meters = &layer->section_meters;
    size_t bytes = meters->count * sizeof(double);
    double *passed = NULL;
    if (bytes == 0)
        return OK;
    TRY(shallow_host_scratch(shallow, bytes, (void **)&passed));
    TRY(shallow_collect(shallow, passed, meters->passed, bytes));
    CHECKPOINT_NUMBERS(checkpoint, checkpoint_name("%s/%d/passed", prefix, layer->index).text,
                       passed, meters->count);
    for (size_t k = 0; k < meters->count; k++)
        passed[k] = meters->meters[k].tile < 0 ? 0 : passed[k];
    device_upload(shallow->device, meters->passed, passed, bytes);
    return OK;
}

static Status pass_pace(Shallow *shallow, ShallowLayer *layer, const char *prefix,
                        Checkpoint *checkpoint) {
    FloodPace pace;
    device_download(shallow->device, &pace, layer->pace, sizeof pace);
    TRY(ranks_max(shallow->ranks, pace.rates, 2));
    CHECKPOINT_NUMBERS(checkpoint, checkpoint_name("%s/%d/rates", prefix, layer->index).text,
                       pace.rates, 2);
    CHECKPOINT_NUMBER(checkpoint, checkpoint_name("%s/%d/steps", prefix, layer->index).text,
                      layer->steps);
    if (checkpoint->loading && layer_own_tiles(layer) > 0) // or nothing would clear it
        device_upload(shallow->device, layer->pace, &pace, sizeof pace);
    return OK;
}

Status shallow_checkpoint(Shallow *shallow, const char *prefix, Checkpoint *checkpoint) {
    CHECKPOINT_NUMBER(checkpoint, checkpoint_name("%s/time", prefix).text, shallow->clock.time);
    EACH_LAYER(layer, shallow) {
        FloodGrid *grid = &layer->grid;
        const StoredLayout floats = NUMBERS_LAYOUT(grid->state);
        pass_tiles(layer, checkpoint, prefix, "state", floats, grid->state,
                   FLOOD_UNKNOWNS * FLOOD_TILE_CELLS);
        pass_tiles(layer, checkpoint, prefix, "bed", floats, grid->bed, FLOOD_TILE_CELLS);
        pass_tiles(layer, checkpoint, prefix, "maps", floats, grid->maps,
                   FLOOD_MAPS * FLOOD_TILE_CELLS);
        pass_tiles(layer, checkpoint, prefix, "tiles", STRUCT_LAYOUT(FloodTile, tile_members),
                   grid->tile, 1);
        pass_tiles(layer, checkpoint, prefix, "stirred", NUMBERS_LAYOUT(grid->stirred),
                   grid->stirred, 1);
        TRY(pass_pace(shallow, layer, prefix, checkpoint));
        TRY(pass_sections(shallow, layer, prefix, checkpoint));
        if (checkpoint->loading)
            device_copy(shallow->device, grid->other_state, grid->state,
                        layer_tiles(layer) * FLOOD_UNKNOWNS * FLOOD_TILE_CELLS * sizeof(float));
    }
    return OK;
}
