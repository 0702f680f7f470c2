// What the files of the solver share.
#pragma once

#include "water/shallow/shallow.h"

// Faces at which water is counted.
typedef struct {
    FloodMeter *meters, *device_meters;
    size_t count;
    double *passed; // on the device
} ShallowMeters;

// Blocks of values on faces, for the tiles that need one.
typedef struct {
    int32_t *of_tile;
    size_t count;
} ShallowBlocks;

// The lowest way along a side from the still water to a cell.
typedef struct {
    float sill; // the highest ground or crest on it; infinite if there is no way
    float sea;  // the level of that water
} ShallowWay;

typedef struct {
    bool is_nested;
    FloodWater *still; // in the cells along it
    float *crests;     // of the walls that meet it, before each of those cells and after the last
    ShallowWay *ways;  // to each of them; NULL if the side has no still water
    FloodOutside *outside, *device_outside;
    FloodSideSums *sums; // on the device
    bool is_current;     // `outside` is that of the forcing
    ShallowForcing forcing;
    ShallowMeters meters; // of a river
} ShallowEdge;

// A grid or a nest.
typedef struct ShallowLayer {
    const ShallowGrid *plan;
    struct ShallowLayer *parent;
    int index;
    int holders; // the ranks that have a part of it, which are the first
    FloodGrid grid;
    FloodPace *pace;
    int64_t steps;
    float roughest; // Manning's n on this rank
    ShallowEdge edges[4];
    ShallowBlocks crest_blocks, flux_blocks;
    float **crests; // each block, on the host

    FloodBox *covered;
    int covered_count;
    size_t first_tally;

    // Of a nest. The meters are the faces of its nested edges, in its parent and in itself.
    FloodGhost *ghosts;
    FloodMean *means;
    ShallowMeters coarse, fine;

    ShallowMeters section_meters;
    struct ShallowCrossing {
        size_t section;
        double length; // negative if the axis runs from right to left
    } * crossings;     // for each of those
} ShallowLayer;

struct Shallow {
    ShallowSetup setup;
    Arena *arena;
    Device *device;
    Ranks *ranks;
    ShallowLayer *layers;
    ShallowClock clock;
    size_t section_count, tally_count;
    FloodTally *tallies;
    struct ShallowScratch {
        void *host, *device;
        size_t host_bytes, device_bytes;
    } scratch;
};

#define EACH_LAYER(layer, shallow) \
    for (ShallowLayer *layer = (shallow)->layers; \
         layer < (shallow)->layers + (shallow)->setup.grid_count; layer++)
#define EACH_NEST(nest, shallow, layer) EACH_LAYER(nest, shallow) if (nest->parent == (layer))

static inline size_t layer_own_tiles(const ShallowLayer *layer) {
    return (size_t)(layer->grid.own_end - layer->grid.own_first) * (size_t)layer->grid.tiles[0];
}
// This rank's, in the whole grid.
static inline int layer_first_tile_row(const ShallowLayer *layer) {
    return (layer->grid.first_row + FLOOD_GHOSTS) / FLOOD_TILE + layer->grid.own_first;
}
static inline size_t layer_tiles(const ShallowLayer *layer) {
    return (size_t)layer->grid.tiles[1] * (size_t)layer->grid.tiles[0];
}

static inline ShallowForcing sides_forcing(const ShallowSetup *setup, int side, double time) {
    return setup->sides.forcing ? setup->sides.forcing(setup->sides.context, side, time)
                                : (ShallowForcing){.kind = FLOOD_WALL};
}

// ---- sharing.c ----

Status shallow_device_status(const Shallow *shallow);
// Room that lasts until the next call.
Status shallow_host_scratch(Shallow *shallow, size_t bytes, void **room);
void *shallow_device_scratch(Shallow *shallow, size_t bytes);
// Of an array on the device of which each word is zero on all ranks but one: gives the whole to the
// host, or to the device.
Status shallow_collect(Shallow *shallow, void *host, const void *array, size_t bytes);
Status shallow_combine(Shallow *shallow, void *array, size_t bytes);
// Fetches so many rows from the ranks on either side.
Status shallow_exchange(Shallow *shallow, ShallowLayer *layer, int rows);

// ---- faces.c ----

// The tile is given one if it has none.
int32_t faces_block_of(ShallowBlocks *blocks, size_t tile);
// On the low face of a cell, which may be the first beyond the grid.
Status meters_add(Shallow *shallow, ShallowLayer *layer, ShallowMeters *meters, int axis,
                  FloodCell cell);
void meters_start(Shallow *shallow, ShallowMeters *meters);
void meters_advance(Shallow *shallow, const ShallowLayer *layer, ShallowMeters *meters, double dt);
void faces_start(Shallow *shallow, ShallowLayer *layer);

// ---- walls.c ----

void walls_upload(Shallow *shallow);

// ---- shelter.c ----

// On the low face of a cell.
void shelter_note_wall(ShallowLayer *layer, int axis, const int cell[2], float crest);
// After the walls are set, and after the parent.
Status shelter_find(Shallow *shallow, ShallowLayer *layer);
// Whether water at this level beyond a side is kept from its cell k.
bool shelter_holds(const ShallowEdge *edge, int k, float level);

// ---- sides.c ----

Status sides_mark_still(Shallow *shallow, ShallowLayer *layer);
Status sides_fill(Shallow *shallow, ShallowLayer *layer, double time);
// Whether none of the domain's sides that the grid reaches drives the water.
bool sides_are_idle(const Shallow *shallow, const ShallowLayer *layer, double time);
void sides_settle_rivers(Shallow *shallow, ShallowLayer *layer, double dt);

// ---- nests.c ----

Status nest_start(Shallow *shallow, ShallowLayer *nest);
Status nest_read_parent(Shallow *shallow, ShallowLayer *nest, double dt);
// After that: whether nothing would happen in it, or in the nests within it, before `end`.
Status nest_is_at_rest(Shallow *shallow, ShallowLayer *nest, double end, bool *is_at_rest);
void nest_fill(Shallow *shallow, ShallowLayer *nest, double share);
Status nest_give_means(Shallow *shallow, ShallowLayer *nest);
Status nest_give_fluxes(Shallow *shallow, ShallowLayer *nest);
