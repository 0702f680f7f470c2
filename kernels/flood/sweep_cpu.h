// Advances a patch along one axis on a CPU. Each stage of the scheme runs along the whole line, in
// loops short enough to overlap, and the costly stages only at the faces where some lane needs
// them.
#pragma once

#include "device/lanes_transpose.h"
#include "flood/lines.h"

enum { LINE_CELLS = FLOOD_TILE + 2 * FLOOD_GHOSTS };

// Where the fields of some lines start. Their cells are `pitch` apart.
typedef struct {
    float *rise, *along, *across;
    const float *bed, *frictions;
    int pitch;
    FloodAhead ahead;
} FloodColumns;

DEVICE_FN FloodUnknowns unknowns_at(FloodColumns columns, int k) {
    int at = k * columns.pitch;
    FloodUnknowns cell = {lanes_load(columns.rise + at), lanes_load(columns.along + at),
                          lanes_load(columns.across + at)};
    return cell;
}

DEVICE_FN void unknowns_put(FloodColumns columns, int k, FloodUnknowns cell) {
    int at = k * columns.pitch;
    lanes_store(columns.rise + at, cell.rise);
    lanes_store(columns.along + at, cell.along);
    lanes_store(columns.across + at, cell.across);
}

// What the stages hand on. Faces 2 to length + 2 are those of the cells that are updated.
typedef struct {
    FloodCarrier cells[LINE_CELLS];
    LaneMask calm[LINE_CELLS];
    FloodTrace traces[LINE_CELLS];
    FloodProfile profiles[LINE_CELLS];
    FloodFlux fluxes[LINE_CELLS];
} FloodStages;

// Runs the next statement for each set bit of a uint64_t.
#define EACH_BIT(k, bits) \
    for (uint64_t bits_left = (bits), k; \
         bits_left && (k = (uint64_t)__builtin_ctzll(bits_left), true); \
         bits_left &= bits_left - 1)

DEVICE_FN LaneMask open_at(const FloodStages *stages, uint64_t face) {
    return stages->calm[face - 1] & stages->calm[face] & stages->calm[face + 1];
}

DEVICE_FN void find_open_fluxes(const FloodLines *lines, int first, int last, FloodStages *stages) {
    const FloodCarrier *cells = stages->cells;
    FloodTrace *traces = stages->traces;
    for (int k = first - 1; k <= last; k++)
        traces[k] = flood_trace(cells[k - 1], cells[k], cells[k + 1], lines->ratio);
    for (int k = first; k <= last; k++)
        stages->fluxes[k] =
            flood_open_flux(cells[k - 1], cells[k], traces[k - 1], traces[k], lines->gravity);
}

// Returns the cells that have a shore in some lane.
DEVICE_FN uint64_t find_mixed_fluxes(const FloodLines *lines, FloodColumns columns, int length,
                                     FloodStages *stages) {
    const FloodCarrier *cells = stages->cells;
    const FloodFlux none = {0};
    uint64_t open = 0, shores = 0;
    for (int k = length + 2; k >= 2; k--) {
        LaneMask is_open = open_at(stages, (uint64_t)k);
        open |= (uint64_t)(lanes_set(is_open) != 0) << k;
        shores |= (uint64_t)(lanes_set(is_shore(is_open, cells[k - 1].water, cells[k].water)) != 0)
                  << k;
    }
    if (open)
        find_open_fluxes(lines, __builtin_ctzll(open), 63 - __builtin_clzll(open), stages);
    for (int k = 2; k < length + 3; k++)
        stages->fluxes[k] =
            flood_select_flux(open_at(stages, (uint64_t)k), stages->fluxes[k], none);
    EACH_BIT(k, shores | shores >> 1) {
        stages->profiles[k] =
            lines_profile(lines, (int)k, cells[k - 1].water, cells[k].water, cells[k + 1].water,
                          columns.frictions ? columns.frictions + (int)k * columns.pitch : NULL);
    }
    EACH_BIT(k, shores) {
        FloodFlux flux = lines_flux(lines, (int)k, cells[k - 1].water, cells[k].water,
                                    stages->profiles[k - 1], stages->profiles[k]);
        stages->fluxes[k] = flood_select_flux(open_at(stages, k), stages->fluxes[k], flux);
    }
    return (shores | shores >> 1) & ((1ull << (length + 2)) - 4);
}

DEVICE_FN void sweep_lines(const FloodLines *lines, FloodColumns columns, int length) {
    FloodStages stages;
    FloodCarrier *cells = stages.cells;
    for (int k = 0; k < length + 4; k++)
        cells[k] = lines_carrier(lines, unknowns_at(columns, k),
                                 lanes_load(columns.bed + k * columns.pitch));
    LaneMask all_calm = lanes_of(0.0f) == 0.0f;
    for (int k = 1; k < length + 4; k++)
        all_calm &= stages.calm[k] = lines_are_calm(lines, k, cells[k - 1], cells[k]);
    uint64_t by_shores = 0;
    if (lanes_set(lanes_not(all_calm)))
        by_shores = find_mixed_fluxes(lines, columns, length, &stages);
    else
        find_open_fluxes(lines, 2, length + 2, &stages);
    for (int k = 2; k < length + 3 && lines->fluxes; k++)
        lines_keep_flux(lines, k, stages.fluxes[k]);
    for (int k = 2; k < length + 2; k++) {
        unknowns_put(columns, k,
                     lines_update(lines, k, unknowns_at(columns, k), cells[k].water.u,
                                  stages.fluxes[k], stages.fluxes[k + 1]));
        fetch_ahead(columns.ahead, k - 2);
    }
    EACH_BIT(k, by_shores) {
        unknowns_put(columns, (int)k,
                     lines_mind_dregs(lines, unknowns_at(columns, (int)k),
                                      lanes_load(columns.bed + (int)k * columns.pitch),
                                      cells[k - 1], cells[k], cells[k + 1], stages.profiles[k]));
    }
}

// Along x, rows are turned into columns and back.
DEVICE_FN void flood_sweep(const FloodGrid *grid, const FloodTilePlace *tile, FloodSweep sweep,
                           FloodPatch *patch) {
    Lanes turned[PATCH_FIELDS][LINE_CELLS];
    int length = sweep.axis ? sweep.length : (sweep.length + 3) / 4 * 4;
    for (int line = sweep.first_line; line < sweep.end_line; line += LANE_COUNT) {
        int at = sweep.axis ? patch_index(line, -FLOOD_GHOSTS) : patch_index(-FLOOD_GHOSTS, line);
        float *first[PATCH_FIELDS];
        UNROLL for (int field = 0; field < PATCH_FIELDS; field++) {
            first[field] = sweep.axis ? &patch->field[field][at] : (float *)turned[field];
        }
        for (int field = 0; !sweep.axis && field < PATCH_FRICTION + (grid->frictions != NULL);
             field++)
            for (int k = 0; k < length + 4; k += 4)
                lanes_load_columns(&patch->field[field][at + k], PATCH_SPAN, &turned[field][k]);
        FloodLines lines = lines_at(grid, tile, sweep, line);
        FloodColumns columns = {
            first[FLOOD_RISE],
            first[FLOOD_QX + sweep.axis],
            first[FLOOD_QY - sweep.axis],
            first[PATCH_BED],
            grid->frictions ? first[PATCH_FRICTION] : NULL,
            sweep.axis ? PATCH_SPAN : LANE_COUNT,
            ahead_of(grid, tile, 4 * sweep.is_second + (line - sweep.first_line) / 8 % 4)};
        sweep_lines(&lines, columns, length);
        for (int field = 0; !sweep.axis && field < FLOOD_UNKNOWNS; field++)
            for (int k = FLOOD_GHOSTS; k < length + FLOOD_GHOSTS; k += 4)
                lanes_store_columns(&patch->field[field][at + k], PATCH_SPAN, &turned[field][k]);
    }
}
