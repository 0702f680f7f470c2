// Advances a patch along one axis. Lanes, or a GPU's threads, take neighbouring lines, so both axes
// run the same code. A CPU takes each stage of the scheme along the whole line, in loops short
// enough to overlap; a GPU's thread takes a third of a line and keeps it in registers.
#pragma once

#include "device/lanes_transpose.h"
#include "flood/patch.h"
#include "flood/scheme.h"

typedef struct {
    int axis;
    int first_line, end_line, length; // in the tile's cells
    float dt;
} FloodSweep;

// LANE_COUNT lines. Their cells count from the first of the patch, and face k is below cell k.
typedef struct {
    Lanes ratio, friction;
    float gravity, dry_depth, dt;
    const float *south, *north; // NULL along x
    const float *crests;        // NULL without walls
    float *fluxes;              // NULL unless they are wanted
} FloodLines;

DEVICE_FN FloodLines lines_at(const FloodGrid *grid, const FloodTilePlace *tile, FloodSweep sweep,
                              int line) {
    FloodLines lines;
    lines.ratio =
        sweep.dt * (sweep.axis ? lanes_of(grid->per_height)
                               : lanes_load(flood_metric(grid, FLOOD_PER_WIDTH, tile->j + line)));
    lines.friction = lanes_of(sweep.dt * grid->friction);
    lines.gravity = grid->gravity, lines.dry_depth = grid->dry_depth, lines.dt = sweep.dt;
    lines.south = sweep.axis ? flood_metric(grid, FLOOD_SOUTH, tile->j - FLOOD_GHOSTS) : NULL;
    lines.north = sweep.axis ? flood_metric(grid, FLOOD_NORTH, tile->j - FLOOD_GHOSTS) : NULL;
    ptrdiff_t crests = grid->crest_block[tile->index], fluxes = grid->flux_block[tile->index];
    int within = flood_block_index(sweep.axis, -1, line);
    lines.crests = crests < 0 ? NULL : grid->crests + crests * FLOOD_BLOCK + within;
    lines.fluxes = fluxes < 0 ? NULL : grid->fluxes + fluxes * FLOOD_BLOCK + within;
    return lines;
}

DEVICE_FN Lanes crest_at(const FloodLines *lines, int face) {
    return lanes_load(lines->crests + (face - 1) * FLOOD_BLOCK_LINES);
}

DEVICE_FN FloodProfile lines_profile(const FloodLines *lines, int k, FloodPoint before,
                                     FloodPoint cell, FloodPoint after, Lanes friction) {
    Lanes low = cell.level - before.level, high = after.level - cell.level;
    if (lines->crests) {
        low = head_over(crest_at(lines, k), before.level, cell.level);
        high = head_over(crest_at(lines, k + 1), cell.level, after.level);
    }
    return flood_predict(before, cell, after, low, high, lines->ratio, lines->gravity, friction);
}

DEVICE_FN FloodFlux lines_flux(const FloodLines *lines, int k, FloodPoint low, FloodPoint high,
                               FloodProfile low_profile, FloodProfile high_profile) {
    FloodFace face = flood_meet(low_profile, high_profile);
    if (lines->crests)
        face.low = behind_wall(face.low, crest_at(lines, k)),
        face.high = behind_wall(face.high, crest_at(lines, k));
    return flood_mind_shore(flood_flux(face, lines->gravity), face, low, high, lines->ratio,
                            lines->gravity);
}

DEVICE_FN void lines_keep_flux(const FloodLines *lines, int face, FloodFlux flux) {
    lanes_store(lines->fluxes + (face - 1) * FLOOD_BLOCK_LINES, flux.mass);
}

DEVICE_FN FloodUnknowns lines_update(const FloodLines *lines, int k, FloodUnknowns cell, Lanes bed,
                                     FloodPoint before, FloodProfile profile, FloodFlux low,
                                     FloodFlux high) {
    FloodWidening widening = {1.0f, 1.0f};
    if (lines->south)
        widening.low = lines->south[k], widening.high = lines->north[k];
    cell = flood_update(cell, low, high, widening, lines->ratio);
    return flood_mind_dregs(cell, bed, before, profile, lines->gravity);
}

#if DEVICE_IS_GPU

enum { SEGMENTS = 3, SEGMENT = (FLOOD_TILE + SEGMENTS - 1) / SEGMENTS };

DEVICE_FN FloodUnknowns unknowns_at(const FloodPatch *patch, int axis, int at) {
    FloodUnknowns cell = {patch->field[FLOOD_RISE][at], patch->field[FLOOD_QX + axis][at],
                          patch->field[FLOOD_QY - axis][at]};
    return cell;
}

// `first` is the first cell that it reads, and `at` is where that lies in the patch.
DEVICE_FN void sweep_segment(const FloodLines *lines, const FloodPatch *patch, bool has_frictions,
                             int axis, int first, int at, FloodUnknowns *results) {
    const int stride = axis ? PATCH_SPAN : 1;
    const float *bed = patch->field[PATCH_BED], *frictions = patch->field[PATCH_FRICTION];
    FloodPoint points[SEGMENT + 4];
    FloodProfile profiles[SEGMENT + 4];
    FloodFlux fluxes[SEGMENT + 4];
    UNROLL for (int k = 0; k < SEGMENT + 4; k++, at += stride) {
        points[k] = flood_point(unknowns_at(patch, axis, at), bed[at], lines->dry_depth);
        if (k >= 2)
            profiles[k - 1] =
                lines_profile(lines, first + k - 1, points[k - 2], points[k - 1], points[k],
                              has_frictions ? lines->dt * frictions[at - stride] : lines->friction);
        if (k >= 3) {
            fluxes[k - 1] = lines_flux(lines, first + k - 1, points[k - 2], points[k - 1],
                                       profiles[k - 2], profiles[k - 1]);
            if (lines->fluxes && k < SEGMENT + 3) // the last is the next segment's, or unused
                lines_keep_flux(lines, first + k - 1, fluxes[k - 1]);
        }
        if (k >= 4)
            results[k - 4] = lines_update(
                lines, first + k - 2, unknowns_at(patch, axis, at - 2 * stride),
                bed[at - 2 * stride], points[k - 2], profiles[k - 2], fluxes[k - 2], fluxes[k - 1]);
    }
}

DEVICE_FN void flood_sweep(const FloodGrid *grid, const FloodTilePlace *tile, FloodSweep sweep,
                           FloodPatch *patch) {
    int count = sweep.end_line - sweep.first_line, stride = sweep.axis ? PATCH_SPAN : 1;
    int line = sweep.first_line + workgroup_thread() % count;
    int first = workgroup_thread() / count * SEGMENT;
    int at = sweep.axis ? patch_index(line, first) : patch_index(first, line);
    bool has_work = first <= sweep.length;
    FloodUnknowns results[SEGMENT];
    if (has_work) {
        FloodLines lines = lines_at(grid, tile, sweep, line);
        sweep_segment(&lines, patch, grid->frictions != NULL, sweep.axis, first,
                      at - FLOOD_GHOSTS * stride, results);
    }
    workgroup_barrier();
    UNROLL for (int k = 0; k < SEGMENT && has_work; k++, at += stride) {
        patch->field[FLOOD_RISE][at] = results[k].rise;
        patch->field[FLOOD_QX + sweep.axis][at] = results[k].along;
        patch->field[FLOOD_QY - sweep.axis][at] = results[k].across;
    }
    workgroup_barrier();
}

#else

enum { LINE_CELLS = FLOOD_TILE + 2 * FLOOD_GHOSTS };

// Where the fields of some lines start. Their cells are `pitch` apart.
typedef struct {
    float *rise, *along, *across;
    const float *bed, *frictions;
    int pitch;
} FloodColumns;

DEVICE_FN FloodUnknowns unknowns_at(FloodColumns columns, int k) {
    int at = k * columns.pitch;
    FloodUnknowns cell = {lanes_load(columns.rise + at), lanes_load(columns.along + at),
                          lanes_load(columns.across + at)};
    return cell;
}

DEVICE_FN void sweep_lines(const FloodLines *lines, FloodColumns columns, int length) {
    FloodPoint points[LINE_CELLS];
    FloodProfile profiles[LINE_CELLS];
    FloodFlux fluxes[LINE_CELLS];
    for (int k = 0; k < length + 4; k++)
        points[k] = flood_point(unknowns_at(columns, k),
                                lanes_load(columns.bed + k * columns.pitch), lines->dry_depth);
    for (int k = 1; k < length + 3; k++)
        profiles[k] = lines_profile(
            lines, k, points[k - 1], points[k], points[k + 1],
            columns.frictions ? lines->dt * lanes_load(columns.frictions + k * columns.pitch)
                              : lines->friction);
    for (int k = 2; k < length + 3; k++)
        fluxes[k] = lines_flux(lines, k, points[k - 1], points[k], profiles[k - 1], profiles[k]);
    for (int k = 2; k < length + 3 && lines->fluxes; k++)
        lines_keep_flux(lines, k, fluxes[k]);
    for (int k = 2; k < length + 2; k++) {
        int at = k * columns.pitch;
        FloodUnknowns cell =
            lines_update(lines, k, unknowns_at(columns, k), lanes_load(columns.bed + at), points[k],
                         profiles[k], fluxes[k], fluxes[k + 1]);
        lanes_store(columns.rise + at, cell.rise);
        lanes_store(columns.along + at, cell.along);
        lanes_store(columns.across + at, cell.across);
    }
}

// Rows are turned into columns and back. `length` is a multiple of four.
DEVICE_FN void sweep_rows(const FloodLines *lines, bool has_frictions, int line, int length,
                          FloodPatch *patch) {
    Lanes turned[PATCH_FIELDS][LINE_CELLS];
    int at = patch_index(-FLOOD_GHOSTS, line);
    for (int field = 0; field < PATCH_FRICTION + has_frictions; field++)
        for (int k = 0; k < length + 4; k += 4)
            lanes_load_columns(&patch->field[field][at + k], PATCH_SPAN, &turned[field][k]);
    FloodColumns columns = {(float *)turned[FLOOD_RISE],
                            (float *)turned[FLOOD_QX],
                            (float *)turned[FLOOD_QY],
                            (float *)turned[PATCH_BED],
                            has_frictions ? (float *)turned[PATCH_FRICTION] : NULL,
                            LANE_COUNT};
    sweep_lines(lines, columns, length);
    for (int field = 0; field < FLOOD_UNKNOWNS; field++)
        for (int k = FLOOD_GHOSTS; k < length + FLOOD_GHOSTS; k += 4)
            lanes_store_columns(&patch->field[field][at + k], PATCH_SPAN, &turned[field][k]);
}

DEVICE_FN void flood_sweep(const FloodGrid *grid, const FloodTilePlace *tile, FloodSweep sweep,
                           FloodPatch *patch) {
    for (int line = sweep.first_line; line < sweep.end_line; line += LANE_COUNT) {
        int at = patch_index(line, -FLOOD_GHOSTS);
        if (sweep.axis == 0) {
            FloodLines lines = lines_at(grid, tile, sweep, line);
            lines.south = lines.north = NULL;
            sweep_rows(&lines, grid->frictions != NULL, line, (sweep.length + 3) / 4 * 4, patch);
            continue;
        }
        FloodLines lines = lines_at(grid, tile, sweep, line);
        FloodColumns columns = {&patch->field[FLOOD_RISE][at],
                                &patch->field[FLOOD_QY][at],
                                &patch->field[FLOOD_QX][at],
                                &patch->field[PATCH_BED][at],
                                grid->frictions ? &patch->field[PATCH_FRICTION][at] : NULL,
                                PATCH_SPAN};
        sweep_lines(&lines, columns, sweep.length);
    }
}

#endif
