#include "flood/fields.h"

#include "flood/patch.h"

DEVICE_FN size_t cell_of_rows(const FloodGrid *grid, int first_row, size_t item) {
    uint32_t width = (uint32_t)grid->size[0], k = (uint32_t)item;
    return flood_cell(grid, (int)(k % width), first_row + (int)(k / width));
}

// At sea the level takes the whole uplift, however the bed rounds it.
DEVICE_FN void raise_cell(const FloodGrid *grid, size_t cell, float uplift) {
    size_t slot = flood_slot(cell, FLOOD_UNKNOWNS);
    float bed = grid->bed[cell], raised = bed + uplift, rise = grid->state[slot];
    float depth = flood_depth(rise, bed);
    bool at_sea = depth > grid->dry_depth && maxf(bed, raised) < 0.0f;
    grid->bed[cell] = raised;
    grid->other_state[slot] = grid->state[slot] =
        at_sea ? rise + uplift : depth + minf(raised, 0.0f);
    float *arrival = grid->maps + flood_slot(cell, FLOOD_MAPS) + FLOOD_ARRIVAL * FLOOD_TILE;
    if (*arrival < -grid->wet_depth) // it is still a rise above the old sea that counts
        *arrival = minf(*arrival + uplift, -grid->wet_depth);
    if (uplift != 0.0f)
        flood_wake(grid, cell);
}

DEVICE_FN void set_cell(const FloodRowsArgs *args, size_t item) {
    const FloodGrid *grid = &args->grid;
    size_t cell = cell_of_rows(grid, args->first_row, item);
    float value = args->values[item], *state = grid->state + flood_slot(cell, FLOOD_UNKNOWNS);
    if (args->field == FLOOD_FIELD_BED)
        grid->bed[cell] = value;
    else if (args->field == FLOOD_FIELD_LEVEL) // in both states, since a dry tile is never copied
        grid->other_state[flood_slot(cell, FLOOD_UNKNOWNS)] = *state =
            flood_rise(value, grid->bed[cell]);
    else if (args->field == FLOOD_FIELD_MANNING)
        grid->frictions[cell] = grid->gravity * value * value;
    else if (args->field == FLOOD_FIELD_UPLIFT)
        raise_cell(grid, cell, value);
    else
        state[(FLOOD_QX + args->field - FLOOD_FIELD_U) * FLOOD_TILE] =
            value * flood_water(grid, grid->state, cell).depth;
}
DEFINE_KERNEL(flood_set_rows, FloodRowsArgs, set_cell)

DEVICE_FN float present_value(const FloodGrid *grid, size_t cell, int field) {
    FloodWater water = flood_water(grid, grid->state, cell);
    return field == FLOOD_FIELD_BED         ? water.bed
           : water.depth <= grid->wet_depth ? NAN
           : field == FLOOD_FIELD_LEVEL     ? water.level
           : field == FLOOD_FIELD_DEPTH     ? water.depth
           : field == FLOOD_FIELD_U         ? water.velocity[0]
                                            : water.velocity[1];
}

DEVICE_FN float mapped_value(const FloodGrid *grid, size_t cell, int field) {
    const float *maps = grid->maps + flood_slot(cell, FLOOD_MAPS);
    float highest = maps[FLOOD_MAX_LEVEL * FLOOD_TILE];
    bool needs_land = field == FLOOD_DURATION || field == FLOOD_FIELD_FLOOD_DEPTH;
    if (highest == -INFINITY || (needs_land && maps[FLOOD_DURATION * FLOOD_TILE] < 0.0f))
        return NAN;
    if (field >= FLOOD_MAPS)
        return maxf(highest - grid->bed[cell], grid->wet_depth);
    float value = maps[field * FLOOD_TILE];
    return field == FLOOD_ARRIVAL && value < 0.0f ? NAN : value;
}

DEVICE_FN float field_value(const FloodGrid *grid, size_t cell, int field) {
    bool is_present = field >= FLOOD_FIELD_BED && field <= FLOOD_FIELD_DEPTH;
    return is_present ? present_value(grid, cell, field) : mapped_value(grid, cell, field);
}

DEVICE_FN void get_cell(const FloodRowsArgs *args, size_t item) {
    size_t cell = cell_of_rows(&args->grid, args->first_row, item);
    args->values[item] = field_value(&args->grid, cell, args->field);
}
DEFINE_KERNEL(flood_get_rows, FloodRowsArgs, get_cell)

DEVICE_FN void reset_cell(const FloodResetArgs *args, size_t item) {
    const FloodGrid *grid = &args->grid;
    size_t cell = cell_of_rows(grid, args->first_row, item);
    float depth = flood_water(grid, grid->state, cell).depth;
    float *maps = grid->maps + flood_slot(cell, FLOOD_MAPS);
    bool wet = depth > grid->wet_depth;
    UNROLL for (int map = 0; map < FLOOD_MAPS; map++) { maps[map * FLOOD_TILE] = 0.0f; }
    maps[FLOOD_MAX_LEVEL * FLOOD_TILE] = -INFINITY;
    maps[FLOOD_MIN_LEVEL * FLOOD_TILE] = INFINITY;
    maps[FLOOD_ARRIVAL * FLOOD_TILE] = wet ? -depth - args->arrival_rise : -grid->wet_depth;
    maps[FLOOD_DURATION * FLOOD_TILE] = wet ? -1.0f : 0.0f;
}
DEFINE_KERNEL(flood_reset_maps, FloodResetArgs, reset_cell)

DEVICE_FN void carry(float *own, float *packed, bool unpacks) {
    *(unpacks ? own : packed) = *(unpacks ? packed : own);
}

DEVICE_FN void halo_cell(const FloodHaloArgs *args, size_t item) {
    const FloodGrid *grid = &args->grid;
    int width = grid->tiles[0] * FLOOD_TILE, k = (int)item;
    size_t cell = flood_cell(grid, k % width - FLOOD_GHOSTS, args->first_row + k / width);
    float *packed = args->values + flood_slot(item, FLOOD_HALO_FIELDS);
    UNROLL for (int unknown = 0; unknown < FLOOD_UNKNOWNS; unknown++, packed += FLOOD_TILE) {
        carry(grid->state + flood_slot(cell, FLOOD_UNKNOWNS) + unknown * FLOOD_TILE, packed,
              args->unpacks);
    }
    carry(grid->bed + cell, packed, args->unpacks);
    if (grid->frictions)
        carry(grid->frictions + cell, packed + FLOOD_TILE, args->unpacks);
    if (k >= width || k % FLOOD_TILE != 0)
        return;
    uint32_t *stirred = &grid->stirred[cell / FLOOD_TILE_CELLS];
    if (args->unpacks)
        *stirred = packed[2 * FLOOD_TILE] > 0.0f;
    else
        packed[2 * FLOOD_TILE] = (float)*stirred;
}
DEFINE_KERNEL(flood_halo, FloodHaloArgs, halo_cell)

DEVICE_FN void gather_cell(const FloodGatherArgs *args, size_t item) {
    const FloodGrid *grid = &args->grid;
    FloodPlace place = args->places[item];
    if (place.grid != args->index || !flood_owns_row(grid, place.cell.j))
        return;
    size_t cell = flood_cell(grid, place.cell.i, place.cell.j);
    if (args->waters)
        args->waters[item] = flood_water(grid, grid->state, cell);
    else
        args->values[item] = field_value(grid, cell, args->field);
}
DEFINE_KERNEL(flood_gather, FloodGatherArgs, gather_cell)

DEVICE_FN LaneMask lanes_between(Lanes columns, int first, int end) {
    return (columns >= (float)first) & (columns < (float)end);
}

// A CPU takes a tile's columns together, and so reads it in order.
enum { TALLY_COLUMNS = DEVICE_IS_GPU ? 1 : FLOOD_TILE, TALLY_PARTS = TALLY_COLUMNS / LANE_COUNT };

// The rise is summed apart from the depth below the datum, whose rounding would swamp it.
DEVICE_FN void tally_columns(const FloodTallyArgs *args, size_t item) {
    const FloodGrid *grid = &args->grid;
    FloodTilePlace tile = flood_tile_place(grid, item / FLOOD_TILE);
    int column = (int)(item % FLOOD_TILE), i = tile.column * FLOOD_TILE - FLOOD_GHOSTS + column;
    Lanes rises[TALLY_PARTS], sunk[TALLY_PARTS], highest = lanes_of(-INFINITY);
    for (int part = 0; part < TALLY_PARTS; part++)
        rises[part] = sunk[part] = lanes_of(0.0f);
    const float *per_width = flood_metric(grid, FLOOD_PER_WIDTH, tile.j);
    for (int row = tile.first[1]; row < tile.end[1]; row++) {
        size_t line = (size_t)tile.index * FLOOD_TILE_CELLS + (size_t)row * FLOOD_TILE;
        const float *state = grid->state + line * FLOOD_UNKNOWNS + column;
        const float *beds = grid->bed + line + column;
        float width = per_width[tile.first[1]] / per_width[row];
        UNROLL for (int part = 0; part < TALLY_PARTS; part++) {
            Lanes columns = lanes_counting() + (float)(i + part * LANE_COUNT);
            LaneMask counts = lanes_between(columns, 0, grid->size[0]);
            for (const FloodBox *box = args->covered; box < args->covered + args->covered_count;
                 box++)
                if (tile.j + row >= box->first[1] && tile.j + row < box->end[1])
                    counts &= lanes_not(lanes_between(columns, box->first[0], box->end[0]));
            Lanes rise = lanes_keep(counts, lanes_load(state + part * LANE_COUNT));
            Lanes bed = lanes_keep(counts, lanes_load(beds + part * LANE_COUNT));
            Lanes below = lanes_at_most(bed, 0.0f);
            rises[part] += width * rise, sunk[part] += width * below;
            highest = lanes_max(
                highest, lanes_select(rise - below > grid->wet_depth, bed, lanes_of(-INFINITY)));
        }
    }
    FloodTally *tally = &args->tallies[tile.row - grid->own_first];
    double sum = 0.0;
    for (int part = 0; part < TALLY_PARTS; part++)
        EACH_LANE(lane) { sum += (double)LANE(rises[part], lane) - (double)LANE(sunk[part], lane); }
    if (fabs(sum) < 1e9)
        atomic_add_i64(&tally->depths, (int64_t)rint(sum / FLOOD_TALLY_UNIT));
    else
        atomic_max_u32(&tally->is_broken, 1u);
    atomic_max_u32(&tally->highest_wet, float_to_ordered(lanes_highest(highest)));
}
DEFINE_STRIDED_KERNEL(flood_tally, FloodTallyArgs, tally_columns, TALLY_COLUMNS)
