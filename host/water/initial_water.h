// The water at the start, on a grid: its level and its velocity over the depth.
#pragma once

#include "water/obstacles.h"
#include "water/solitary_wave.h"
#include "water/walls.h"

typedef struct {
    const Node *node;
    double level; // infinite for a shape that is filled to its top
    double velocity[2];
    size_t first_shape, shape_count; // none if it is everywhere
    bool is_joined;                  // only water that is joined to `from`
    double from[2];
} WaterBody;

typedef struct {
    double centre[2], radius[2], height;
} WaterHump;

typedef struct {
    WaterBody *bodies; // the still water, which carries the waves and humps, is the last
    SolitaryWave *waves;
    WaterHump *humps;
    size_t body_count, wave_count, hump_count;
    ShapeSet shapes;
    double still_level; // NaN if there is no still water
    double gravity;
    const Terrain *terrain;
} InitialWater;

// A bit for each cell of a whole grid: whether a body is there, and whether it would be but that it
// is cut off.
typedef struct {
    uint64_t *wet, *cut_off;
} JoinedCells;

typedef struct {
    MapGrid grid;
    JoinedCells *bodies; // NULL for those without `from`
} JoinedWater;

// `grid` is the whole of the outermost grid.
Status initial_water_read(Arena *arena, const InitialWaterSettings *settings, size_t count,
                          const Terrain *terrain, const MapGrid *grid, double gravity,
                          InitialWater *water);

// For each whole grid, after its parent, which is NULL for the outermost. Water spreads from its
// place and from where the parent has it at the edges, until ground, a solid or a wall stops it.
Status initial_water_join(Arena *arena, const InitialWater *water, const Obstacles *obstacles,
                          const Walls *walls, const MapGrid *grid, const JoinedWater *parent,
                          JoinedWater *joined);

// `ground` includes the obstacles. The level is exactly that where it is dry. `u` and `v` may be
// NULL.
Status initial_water_sample(const InitialWater *water, const JoinedWater *joined,
                            const MapGrid *grid, const float *ground, float *level, float *u,
                            float *v);

// The same for a model that has its own idea of which cells are low enough: those that start as cut
// off. Only the body's node, level and place count.
Status initial_water_spread(const WaterBody *body, const MapGrid *grid, JoinedCells cells);

// At a distance from its centre along x and y.
static inline double water_hump_rise(const WaterHump *hump, double east, double north) {
    east /= hump->radius[0], north /= hump->radius[1];
    return hump->height * exp(-east * east - north * north);
}

// For joined_water.c: a body's level over each cell, or -INFINITY outside its shapes.
void water_body_levels(const InitialWater *water, const WaterBody *body, const MapGrid *grid,
                       float *levels);

static inline bool cell_bit(const uint64_t *bits, size_t cell) {
    return bits[cell / 64] >> cell % 64 & 1;
}
