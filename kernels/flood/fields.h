// Moves values between a grid and plain rows, and sums over it.
#pragma once

#include "device/kernel.h"
#include "flood/grid.h"

// The first FLOOD_MAPS are the maps, which can only be read. What is dry reads as NaN.
typedef enum {
    FLOOD_FIELD_BED = FLOOD_MAPS,
    FLOOD_FIELD_LEVEL, // set it after the bed
    FLOOD_FIELD_U,     // and these after the level
    FLOOD_FIELD_V,
    FLOOD_FIELD_DEPTH, // read only, as are the next two
    FLOOD_FIELD_MAX_DEPTH,
    FLOOD_FIELD_FLOOD_DEPTH,
    FLOOD_FIELD_MANNING, // write only, as is the next
    FLOOD_FIELD_UPLIFT   // raises the bed and the water on it
} FloodField;

// An item is a cell of the rows from `first_row` on.
typedef struct {
    FloodGrid grid;
    int field, first_row;
    float *values;
} FloodRowsArgs;
DECLARE_KERNEL(flood_set_rows, FloodRowsArgs)
DECLARE_KERNEL(flood_get_rows, FloodRowsArgs)

// Takes the present water as that before the event, and clears the maps. An item is as above.
typedef struct {
    FloodGrid grid;
    int first_row;
    float arrival_rise;
} FloodResetArgs;
DECLARE_KERNEL(flood_reset_maps, FloodResetArgs)

// All that a neighbouring rank needs of some rows, ghosts included. An item is a stored cell.
enum { FLOOD_HALO_FIELDS = FLOOD_UNKNOWNS + 3 };
typedef struct {
    FloodGrid grid;
    int first_row;
    float *values;
    bool unpacks;
} FloodHaloArgs;
DECLARE_KERNEL(flood_halo, FloodHaloArgs)

typedef struct {
    int32_t grid;
    FloodCell cell;
} FloodPlace;

// The water at those of the places that are in this grid and on this rank.
typedef struct {
    FloodGrid grid;
    int index;
    const FloodPlace *places;
    FloodWater *waters;
    int field; // or, if there are no waters, this
    float *values;
} FloodGatherArgs;
DECLARE_KERNEL(flood_gather, FloodGatherArgs)

typedef struct {
    int first[2], end[2];
} FloodBox;

#define FLOOD_TALLY_UNIT 0x1p-28 // m

// Of a row of tiles. The sum is of depths times widths, over the width of its first row.
typedef struct {
    int64_t depths;
    uint32_t highest_wet; // bed, by float_to_ordered
    uint32_t is_broken;
} FloodTally;

// An item is a column of one of this rank's tiles.
typedef struct {
    FloodGrid grid;
    const FloodBox *covered; // by nests, and left out
    int covered_count;
    FloodTally *tallies; // from this rank's first row of tiles
} FloodTallyArgs;
DECLARE_KERNEL(flood_tally, FloodTallyArgs)
