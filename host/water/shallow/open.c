// Deals the grids out to the ranks, and allocates them.
#include "water/shallow/layer.h"

static int tiles_along(int cells) { return (cells + 2 * FLOOD_GHOSTS - 1) / FLOOD_TILE + 1; }

// Ranks take whole rows of tiles. The last two rows stay together, since the ghosts in one may be
// made from the other; for the same reason, so does all of a grid that is periodic in y.
static FloodGrid deal_rows(const ShallowSetup *setup, const ShallowGrid *plan, const Ranks *ranks,
                           int *holders) {
    int rows = tiles_along(plan->size[1]), lots = maxi(rows - 1, 1);
    *holders = sides_forcing(setup, 2, 0).kind == FLOOD_PERIODIC ? 1 : mini(ranks->count, lots);
    FloodGrid grid = {.size = {plan->size[0], plan->size[1]},
                      .tiles = {tiles_along(plan->size[0])}};
    if (ranks->rank >= *holders)
        return grid;
    Share share = ranks_share(ranks->rank, *holders, (uint64_t)lots);
    bool is_last = ranks->rank == *holders - 1;
    grid.own_first = ranks->rank > 0;
    grid.own_end = grid.own_first + (is_last ? rows - (int)share.first : (int)share.count);
    grid.tiles[1] = grid.own_end + !is_last;
    grid.first_row = ((int)share.first - grid.own_first) * FLOOD_TILE - FLOOD_GHOSTS;
    return grid;
}

Share shallow_own_rows(const ShallowSetup *setup, const Ranks *ranks, int grid) {
    int holders = 0;
    FloodGrid own = deal_rows(setup, &setup->grids[grid], ranks, &holders);
    int first = clampi(own.first_row + own.own_first * FLOOD_TILE, 0, own.size[1]);
    int end = clampi(own.first_row + own.own_end * FLOOD_TILE, first, own.size[1]);
    return (Share){(uint64_t)first, (uint64_t)(end - first)};
}

double shallow_bytes(const ShallowSetup *setup, const Ranks *ranks) {
    double floats = 0, per_cell = 2 * FLOOD_UNKNOWNS + 1 + FLOOD_MAPS + !!isnan(setup->manning);
    for (const ShallowGrid *plan = setup->grids; plan < setup->grids + setup->grid_count; plan++) {
        int holders = 0;
        FloodGrid grid = deal_rows(setup, plan, ranks, &holders);
        floats += per_cell * FLOOD_TILE_CELLS * grid.tiles[0] * grid.tiles[1];
        if (plan->parent >= 0)
            floats += 4.0 * plan->size[0] * plan->size[1] / (plan->ratio[0] * plan->ratio[1]);
    }
    return floats * sizeof(float);
}

// The ghosts beyond a side are the image of the rows within it, which keeps a wall tight.
static void fill_metrics(const ShallowSetup *setup, const ShallowLayer *layer, int j, float *first,
                         size_t stride) {
    const ShallowGrid *plan = layer->plan;
    int last = plan->size[1] - 1;
    bool is_image =
        (j < 0 && !layer->edges[2].is_nested) || (j > last && !layer->edges[3].is_nested);
    double row = (is_image ? clampi(j < 0 ? -1 - j : 2 * last + 1 - j, 0, last) : j) + 0.5;
    double width = shallow_cell_length(setup, layer->index, 0, row);
    double latitude = (plan->min[1] + row * plan->step[1]) * M_PI / 180;
    bool is_round = setup->radius > 0;
    const double metrics[FLOOD_METRICS] = {
        [FLOOD_PER_WIDTH] = 1 / width,
        [FLOOD_SOUTH] = shallow_cell_length(setup, layer->index, 0, row - 0.5) / width,
        [FLOOD_NORTH] = shallow_cell_length(setup, layer->index, 0, row + 0.5) / width,
        [FLOOD_CORIOLIS] = 2 * setup->rotation * (is_round ? sin(latitude) : 1),
        [FLOOD_CURVATURE] = is_round ? tan(latitude) / setup->radius : 0};
    for (size_t k = 0; k < FLOOD_METRICS; k++)
        first[k * stride] = (float)metrics[k];
}

static Status make_metrics(Shallow *shallow, ShallowLayer *layer) {
    size_t rows = (size_t)flood_metric_rows(&layer->grid);
    float *table = NULL;
    TRY(shallow_host_scratch(shallow, FLOOD_METRICS * rows * sizeof *table, (void **)&table));
    for (size_t k = 0; k < rows; k++)
        fill_metrics(&shallow->setup, layer, layer->grid.first_row - FLOOD_METRIC_MARGIN + (int)k,
                     table + k, rows);
    layer->grid.metrics = device_clone(shallow->device, table, FLOOD_METRICS * rows, sizeof *table);
    return OK;
}

static Status allocate(Shallow *shallow, ShallowLayer *layer) {
    Device *device = shallow->device;
    FloodGrid *grid = &layer->grid;
    size_t tiles = layer_tiles(layer), cells = tiles * FLOOD_TILE_CELLS;
    grid->state = device_allocate(device, cells * FLOOD_UNKNOWNS, sizeof(float));
    grid->other_state = device_allocate(device, cells * FLOOD_UNKNOWNS, sizeof(float));
    grid->bed = device_allocate(device, cells, sizeof(float));
    if (isnan(shallow->setup.manning))
        grid->frictions = device_allocate(device, cells, sizeof(float));
    grid->maps = device_allocate(device, cells * FLOOD_MAPS, sizeof(float));
    grid->tile = device_allocate(device, tiles, sizeof *grid->tile);
    grid->stirred = device_allocate(device, tiles, sizeof *grid->stirred);
    grid->other_stirred = device_allocate(device, tiles, sizeof *grid->stirred);
    layer->pace = device_allocate(device, 1, sizeof *layer->pace);
    TRY_ALLOCATE(shallow->arena, layer->crest_blocks.of_tile, tiles + 1);
    TRY_ALLOCATE(shallow->arena, layer->flux_blocks.of_tile, tiles + 1);
    for (size_t k = 0; k < tiles; k++)
        layer->crest_blocks.of_tile[k] = layer->flux_blocks.of_tile[k] = -1;
    layer->first_tally = shallow->tally_count;
    shallow->tally_count += (size_t)tiles_along(grid->size[1]);
    return make_metrics(shallow, layer);
}

static Status place_in_parent(Shallow *shallow, ShallowLayer *nest) {
    const ShallowGrid *plan = nest->plan;
    ShallowLayer *parent = nest->parent = &shallow->layers[plan->parent];
    FloodBox box;
    for (int axis = 0; axis < 2; axis++) {
        box.first[axis] = plan->offset[axis];
        box.end[axis] = plan->offset[axis] + plan->size[axis] / plan->ratio[axis];
        nest->edges[2 * axis].is_nested = box.first[axis] > 0;
        nest->edges[2 * axis + 1].is_nested = box.end[axis] < parent->plan->size[axis];
    }
    parent->covered = device_resize(shallow->device, parent->covered,
                                    (size_t)parent->covered_count + 1, sizeof box);
    TRY(shallow_device_status(shallow));
    device_upload(shallow->device, parent->covered + parent->covered_count++, &box, sizeof box);
    return OK;
}

static Status open_layer(Shallow *shallow, int index) {
    const ShallowSetup *setup = &shallow->setup;
    ShallowLayer *layer = &shallow->layers[index];
    FloodGrid *grid = &layer->grid;
    layer->plan = &setup->grids[index];
    layer->index = index;
    *grid = deal_rows(setup, layer->plan, shallow->ranks, &layer->holders);
    grid->per_height = (float)(1 / shallow_cell_length(setup, index, 1, 0));
    grid->gravity = (float)setup->gravity;
    grid->wet_depth = (float)setup->wet_depth;
    grid->rest_height = (float)setup->rest_height;
    grid->dry_depth = 0.1f * grid->wet_depth;
    grid->friction =
        isnan(setup->manning) ? 0 : (float)(setup->gravity * setup->manning * setup->manning);

    grid->is_round = setup->radius > 0;
    grid->rotates = grid->is_round || setup->rotation != 0;
    if (index > 0)
        TRY(place_in_parent(shallow, layer));
    TRY(allocate(shallow, layer));
    return index > 0 ? nest_start(shallow, layer) : OK;
}

Status shallow_open(Arena *arena, Device *device, Ranks *ranks, const ShallowSetup *setup,
                    Shallow **made) {
    TRY_ALLOCATE(arena, *made, 1);
    Shallow *shallow = *made;
    *shallow = (Shallow){.setup = *setup, .arena = arena, .device = device, .ranks = ranks};
    TRY_ALLOCATE(arena, shallow->layers, (size_t)setup->grid_count);
    for (int index = 0; index < setup->grid_count; index++)
        TRY(open_layer(shallow, index));
    shallow->tallies = device_allocate(device, shallow->tally_count, sizeof *shallow->tallies);
    return shallow_device_status(shallow);
}
