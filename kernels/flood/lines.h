// What a sweep does to its lines of cells. Lanes, or a GPU's threads, take neighbouring lines, so
// both axes run the same code. sweep_cpu.h and sweep_gpu.h differ only in the order of this work.
#pragma once

#include "flood/open_water.h"
#include "flood/patch.h"
#include "flood/weir.h"

#if DEVICE_IS_GPU
#define KEEP_ROLLED _Pragma("unroll 1")
#else
#define KEEP_ROLLED _Pragma("GCC unroll 1")
#endif

typedef struct {
    int axis;
    int first_line, end_line, length; // in the tile's cells
    bool is_second;
    float dt;
} FloodSweep;

// LANE_COUNT lines. Their cells count from the first of the patch, and face k is below cell k.
typedef struct {
    Lanes ratio, friction;
    float gravity, dry_depth, open_depth, dt;
    const float *south, *north; // NULL except along a meridian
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
    lines.open_depth = grid->open_depth;
    bool widens = sweep.axis && grid->is_round;
    lines.south = widens ? flood_metric(grid, FLOOD_SOUTH, tile->j - FLOOD_GHOSTS) : NULL;
    lines.north = widens ? flood_metric(grid, FLOOD_NORTH, tile->j - FLOOD_GHOSTS) : NULL;
    ptrdiff_t crests = grid->crest_block[tile->index], fluxes = grid->flux_block[tile->index];
    int within = flood_block_index(sweep.axis, -1, line);
    lines.crests = crests < 0 ? NULL : grid->crests + crests * FLOOD_BLOCK + within;
    lines.fluxes = fluxes < 0 ? NULL : grid->fluxes + fluxes * FLOOD_BLOCK + within;
    return lines;
}

DEVICE_FN Lanes crest_at(const FloodLines *lines, int face) {
    return lanes_load(lines->crests + (face - 1) * FLOOD_BLOCK_LINES);
}

// `frictions` is NULL if the grid has none.
DEVICE_FN FloodProfile lines_profile(const FloodLines *lines, int k, FloodPoint before,
                                     FloodPoint cell, FloodPoint after, const float *frictions) {
    Lanes friction = frictions ? lines->dt * lanes_load(frictions) : lines->friction;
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
    FloodFlux flux = flood_mind_shore(flood_flux(face, lines->gravity), face, low, high,
                                      lines->ratio, lines->gravity);
    if (lines->crests)
        flux = flood_mind_wall(flux, face, crest_at(lines, k), lines->gravity);
    flux.low += low_profile.pressure, flux.high += high_profile.pressure;
    return flux;
}

DEVICE_FN FloodCarrier lines_carrier(const FloodLines *lines, FloodUnknowns cell, Lanes bed) {
    return flood_carrier(flood_point(cell, bed, lines->dry_depth), cell.along, lines->gravity);
}

DEVICE_FN LaneMask lines_are_calm(const FloodLines *lines, int face, FloodCarrier low,
                                  FloodCarrier high) {
    LaneMask calm = flood_is_calm(low, high, lines->gravity, lines->open_depth);
    return lines->crests ? calm & (crest_at(lines, face) == -INFINITY) : calm;
}

// Water that is not open. Nothing passes between two dry cells.
DEVICE_FN LaneMask is_shore(LaneMask open, FloodPoint low, FloodPoint high) {
    return lanes_not(open) & (low.depth + high.depth > 0.0f);
}

DEVICE_FN void lines_keep_flux(const FloodLines *lines, int face, FloodFlux flux) {
    lanes_store(lines->fluxes + (face - 1) * FLOOD_BLOCK_LINES, flux.mass);
}

DEVICE_FN FloodUnknowns lines_update(const FloodLines *lines, int k, FloodUnknowns cell, Lanes u,
                                     FloodFlux low, FloodFlux high) {
    if (!lines->south)
        return flood_update(cell, low, high, lines->ratio);
    FloodWidening widening = {lines->south[k], lines->north[k]};
    return flood_update_widening(cell, u, low, high, widening, lines->ratio);
}

DEVICE_FN Lanes front_speed(FloodCarrier cell) {
    return lanes_abs(cell.water.u) + (cell.forward - cell.backward);
}

// After lines_update, for a cell at a shore.
DEVICE_FN FloodUnknowns lines_mind_dregs(const FloodLines *lines, FloodUnknowns updated, Lanes bed,
                                         FloodCarrier before, FloodCarrier cell, FloodCarrier after,
                                         FloodProfile profile) {
    Lanes fastest =
        lanes_max(lanes_max(front_speed(before), front_speed(after)), front_speed(cell));
    return flood_mind_dregs(updated, bed, cell.water, profile, fastest, lines->gravity);
}
