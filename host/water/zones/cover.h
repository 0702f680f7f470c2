// Which cells of its grid a zone covers, which are its gates, and which stretches of its sides lie
// beside each. zones/exchange.h says what they are for.
#pragma once

#include "water/zones/site.h"
#include "zones/exchange.h"

// A face of the grid, as a meter names it.
typedef struct {
    int axis;
    FloodCell cell;
} ZoneFace;

typedef struct {
    FloodBox window; // of the grid: the zone and the cells near it
    ZoneCell *cells;
    size_t cell_count, rim_count;
    ZoneGate *gates;
    ZoneFace *faces;
    ZoneLink *links;
    uint32_t *first_links;
    size_t gate_count, face_count, link_count, stretch_count;
} ZoneCover;

// `sides` are those of the zone's solver.
Status zone_cover_find(Arena *arena, const ZonePlan *plan, const ZoneSite *site,
                       const SphSide *sides, ZoneCover *cover);

static inline size_t zone_window_cells(const FloodBox *window) {
    return (size_t)(window->end[0] - window->first[0]) *
           (size_t)(window->end[1] - window->first[1]);
}

// Of the nearest cell within it.
static inline size_t zone_window_index(const FloodBox *window, int i, int j) {
    i = clampi(i, window->first[0], window->end[0] - 1) - window->first[0];
    j = clampi(j, window->first[1], window->end[1] - 1) - window->first[1];
    return (size_t)j * (size_t)(window->end[0] - window->first[0]) + (size_t)i;
}

// A place in a grid's cells, whose centres are at whole numbers, in the zone's own coordinates.
static inline void zone_enter_cell(const ZonePlan *plan, double i, double j, double own[2]) {
    const double at[2] = {map_grid_centre(plan->map, 0, i), map_grid_centre(plan->map, 1, j)};
    zone_frame_enter(&plan->frame, at, own);
}
