// Advances a patch along one axis on a GPU. A thread marches along a third of a line.
#pragma once

#include "flood/lines.h"

enum { SEGMENTS = 3, SEGMENT = (FLOOD_TILE + SEGMENTS - 1) / SEGMENTS };

DEVICE_FN FloodUnknowns unknowns_at(const FloodPatch *patch, int axis, int at) {
    FloodUnknowns cell = {patch->field[FLOOD_RISE][at], patch->field[FLOOD_QX + axis][at],
                          patch->field[FLOOD_QY - axis][at]};
    return cell;
}

// A thread's cells, with two more at either end. Its neighbours will change those, so they are read
// before a barrier.
typedef struct {
    int axis, stride;
    int first, at; // the first of them along the line, and in the patch
    FloodUnknowns before[2], after[2];
} FloodSegment;

DEVICE_FN FloodCarrier segment_cell(const FloodLines *lines, const FloodSegment *segment,
                                    const FloodPatch *patch, int k) {
    int at = segment->at + k * segment->stride;
    FloodUnknowns cell = k == 0             ? segment->before[0]
                         : k == 1           ? segment->before[1]
                         : k < SEGMENT + 2  ? unknowns_at(patch, segment->axis, at)
                         : k == SEGMENT + 2 ? segment->after[0]
                                            : segment->after[1];
    return lines_carrier(lines, cell, patch->field[PATCH_BED][at]);
}

// Each turn finds the flux at face k, and then updates the cell below it.
DEVICE_FN void sweep_segment(const FloodLines *lines, const FloodSegment *segment,
                             bool has_frictions, FloodPatch *patch) {
    const int first = segment->first, axis = segment->axis;
    FloodCarrier before = segment_cell(lines, segment, patch, 0),
                 low = segment_cell(lines, segment, patch, 1),
                 high = segment_cell(lines, segment, patch, 2);
    bool calm_before = lines_are_calm(lines, first + 1, before, low),
         calm = lines_are_calm(lines, first + 2, low, high), had_shore = false;
    FloodTrace low_trace = flood_trace(before, low, high, lines->ratio);
    FloodProfile low_profile = {}, high_profile = {};
    FloodFlux last_flux = {};
    KEEP_ROLLED for (int k = 2; k < SEGMENT + 3; k++) {
        int face = first + k, at = segment->at + (k - 1) * segment->stride;
        FloodCarrier after = segment_cell(lines, segment, patch, k + 1);
        bool calm_after = lines_are_calm(lines, face + 1, high, after),
             open = calm_before && calm && calm_after;
        bool has_shore = is_shore(open, low.water, high.water);
        FloodTrace high_trace = flood_trace(low, high, after, lines->ratio);
        FloodFlux flux = {};
        if (open)
            flux = flood_open_flux(low, high, low_trace, high_trace, lines->gravity);
        if (has_shore) {
            const float *frictions = has_frictions ? &patch->field[PATCH_FRICTION][at] : NULL;
            if (!had_shore)
                low_profile =
                    lines_profile(lines, face - 1, before.water, low.water, high.water, frictions);
            high_profile = lines_profile(lines, face, low.water, high.water, after.water,
                                         frictions ? frictions + segment->stride : NULL);
            flux = lines_flux(lines, face, low.water, high.water, low_profile, high_profile);
        }
        if (lines->fluxes && k < SEGMENT + 2) // the last is the next segment's, or unused
            lines_keep_flux(lines, face, flux);
        if (k > 2) {
            FloodUnknowns cell = lines_update(lines, face - 1, unknowns_at(patch, axis, at),
                                              low.water.u, last_flux, flux);
            if (had_shore || has_shore)
                cell = lines_mind_dregs(lines, cell, patch->field[PATCH_BED][at], before, low, high,
                                        low_profile);
            patch->field[FLOOD_RISE][at] = cell.rise;
            patch->field[FLOOD_QX + axis][at] = cell.along;
            patch->field[FLOOD_QY - axis][at] = cell.across;
        }
        before = low, low = high, high = after;
        calm_before = calm, calm = calm_after, had_shore = has_shore;
        low_trace = high_trace, low_profile = high_profile, last_flux = flux;
    }
}

DEVICE_FN void flood_sweep(const FloodGrid *grid, const FloodTilePlace *tile, FloodSweep sweep,
                           FloodPatch *patch) {
    int count = sweep.end_line - sweep.first_line;
    int line = sweep.first_line + workgroup_thread() % count;
    int first = workgroup_thread() / count * SEGMENT, start = first - FLOOD_GHOSTS;
    FloodSegment segment = {
        sweep.axis, sweep.axis ? PATCH_SPAN : 1,
        first,      sweep.axis ? patch_index(line, start) : patch_index(start, line),
        {},         {}};
    bool has_work = first <= sweep.length;
    UNROLL for (int k = 0; k < 2 && has_work; k++) {
        segment.before[k] = unknowns_at(patch, sweep.axis, segment.at + k * segment.stride);
        segment.after[k] =
            unknowns_at(patch, sweep.axis, segment.at + (SEGMENT + 2 + k) * segment.stride);
    }
    workgroup_barrier();
    if (has_work) {
        FloodLines lines = lines_at(grid, tile, sweep, line);
        sweep_segment(&lines, &segment, grid->frictions != NULL, patch);
    }
    workgroup_barrier();
}
