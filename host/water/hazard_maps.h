// The maps that every model of water gives: the water now, and the worst that each cell has seen.
#pragma once

#include "output/results.h"

typedef struct {
    Variable *level, *depth; // in time
    Variable *max_level, *max_depth, *max_speed, *max_depth_speed, *max_momentum_flux;
    Variable *arrival_time;
} HazardMaps;

// In SI. A depth of 0 marks a cell that is dry, and a max_depth of 0 one that always has been.
typedef struct {
    double level, depth;
    double max_level, max_depth, max_speed, max_depth_speed, max_momentum_flux;
    double arrival_time; // NaN until water comes or rises
} HazardCell;

// Where a solver hands its cells, each with its index on the map.
typedef struct {
    void (*take)(void *context, size_t index, const HazardCell *cell);
    void *context;
} HazardSink;

// `part` names a nest or zone, whose maps are PART_max_depth and so on; it is NULL for the whole
// domain. `y` is NULL in a vertical slice.
Status hazard_maps_declare(Results *results, const char *part, Axis *time, Axis *y, Axis *x,
                           HazardMaps *maps);
// The caller fills these. `solid_top` is NULL for a case without solids.
Status hazard_maps_declare_ground(Results *results, const char *part, Axis *y, Axis *x,
                                  Variable **terrain, Variable **solid_top);

// Dry cells get the fill value.
void hazard_maps_store(const HazardMaps *maps, size_t index, const HazardCell *cell);
