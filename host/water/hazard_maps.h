// The maps that every model of water gives: the water now, and the worst that each cell has seen.
#pragma once

#include "output/results.h"

typedef enum {
    HAZARD_LEVEL,
    HAZARD_DEPTH,
    HAZARD_MAX_LEVEL,
    HAZARD_MAX_DEPTH,
    HAZARD_MAX_SPEED,
    HAZARD_MAX_DEPTH_SPEED,
    HAZARD_MAX_MOMENTUM_FLUX,
    HAZARD_ARRIVAL_TIME,
    HAZARD_U,
    HAZARD_V,
    HAZARD_MIN_LEVEL,
    HAZARD_FLOOD_DEPTH,
    HAZARD_PEAK_TIME,
    HAZARD_FLOOD_DURATION,
    HAZARD_TERRAIN,
    HAZARD_SOLID_TOP,
    HAZARD_UPLIFT,
    HAZARD_MAPS
} HazardMap;

// Those of the water, for a model that holds them whole. A slice has no v.
typedef struct {
    Variable *of[HAZARD_TERRAIN];
} HazardMaps;

// In SI. A depth of 0 marks a cell that is dry, and a greatest depth of 0 one that always has been.
typedef struct {
    double of[HAZARD_TERRAIN];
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

typedef struct {
    const char *part;
    Axis *time, *y, *x;
    RowSource source; // optional; its field becomes the map
} HazardGrid;

// Any one map.
Status hazard_map_declare(Results *results, HazardGrid grid, HazardMap map, Variable **variable);

// The caller fills these. `solid_top` is NULL for a case without solids.
Status hazard_maps_declare_ground(Results *results, const char *part, Axis *y, Axis *x,
                                  Variable **terrain, Variable **solid_top);

// Dry cells get the fill value.
void hazard_maps_store(const HazardMaps *maps, size_t index, const HazardCell *cell);
