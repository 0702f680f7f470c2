// The edges of a grid: the sides of the domain, and where a nest meets its parent.
#pragma once

#include "flood/step.h"

typedef enum {
    FLOOD_WALL,    // which may move
    FLOOD_OPEN,    // to water outside, whose waves come in while those from inside pass out
    FLOOD_LATERAL, // the water outside is like that inside
    FLOOD_OUTFALL,
    FLOOD_LEVEL,
    FLOOD_DISCHARGE,
    FLOOD_PERIODIC,
    FLOOD_NESTED
} FloodSideKind;

// What lies beyond one cell of a side.
typedef struct {
    float level;
    float inward; // velocity; for a river, discharge for each metre of the side
} FloodOutside;

// The sums over a side's cells, in fixed point, which give the mean velocity there.
typedef struct {
    int64_t depth, discharge[2];
} FloodSideSums;

typedef struct {
    FloodGrid grid;
    int side;
    FloodSideSums *sums;
} FloodSideSumsArgs;
// An item is a cell along the side.
DECLARE_KERNEL(flood_sum_side, FloodSideSumsArgs)

typedef struct {
    FloodSideKind kind;
    const FloodOutside *outside; // along the side
    const FloodSideSums *sums;   // of a held level
    float velocity;              // of a wall, inwards
} FloodSide;

typedef struct {
    FloodGrid grid;
    FloodSide sides[4]; // x_min, x_max, y_min, y_max
} FloodSidesArgs;

SHARED_FN size_t flood_ghost_count(const FloodGrid *grid) {
    return 2 * FLOOD_GHOSTS * (size_t)(grid->size[0] + grid->size[1] + 2 * FLOOD_GHOSTS);
}

// Fills the ghosts beyond the sides of the domain. An item is a ghost.
DECLARE_KERNEL(flood_fill_sides, FloodSidesArgs)

typedef struct {
    FloodWater before, after; // the parent's step
} FloodGhost;

// The state of a parent's cell, from the nest's cells within it.
typedef struct {
    float bed, rise, qx, qy;
} FloodMean;

typedef struct {
    FloodGrid parent, nest;
    int offset[2]; // the parent's cell in which the nest starts
    int ratio[2];
    bool nested[4];     // the sides that are not the domain's
    FloodGhost *ghosts; // these two are zero where another rank knows them
    FloodMean *means;
    FloodPace *pace; // the nest's
    float share;     // of the parent's step that has passed
} FloodNestArgs;

// An item is a ghost of the nest. The first reads the parent, and the second writes the nest.
DECLARE_KERNEL(flood_interpolate, FloodNestArgs)
DECLARE_KERNEL(flood_fill_nest, FloodNestArgs)
// An item is a covered cell of the parent. The first reads the nest, and the second writes the
// parent.
DECLARE_KERNEL(flood_average, FloodNestArgs)
DECLARE_KERNEL(flood_take_averages, FloodNestArgs)

// Notes in a pace whether a grid is stirred. An item is one of this rank's tiles.
typedef struct {
    const uint32_t *stirred;
    FloodPace *pace;
} FloodStirredArgs;
DECLARE_KERNEL(flood_find_stirred, FloodStirredArgs)

// A face at which the water that passes is counted.
typedef struct {
    int32_t tile; // -1 on another rank
    int32_t slot; // in the fluxes
} FloodMeter;

typedef struct {
    FloodGrid grid;
    const FloodMeter *meters;
    double *passed; // m2, along the axis
    float dt;
} FloodMeterArgs;
DECLARE_KERNEL(flood_meter, FloodMeterArgs)

// Gives the cells beside a nest what the nest's faces carried in place of what their own did
// (Berger and Colella 1989), for one side. An item is a face of the parent.
typedef struct {
    FloodGrid parent;
    FloodCell first; // beside the nest
    int side, ratio;
    const double *coarse, *fine; // what has passed
} FloodRefluxArgs;
DECLARE_KERNEL(flood_reflux, FloodRefluxArgs)

// Makes the water that crossed a river's side in the last step exactly its discharge. An item is a
// cell along the side.
typedef struct {
    FloodGrid grid;
    int side;
    const FloodOutside *outside;
    const FloodMeter *meters;
    float dt;
} FloodRiverArgs;
DECLARE_KERNEL(flood_settle_river, FloodRiverArgs)
