// The place and the water at the start: read from the case, surveyed, and put into the solver.
#pragma once

#include "models/flood/layout.h"
#include "water/initial_water.h"

// This rank's rows of one grid.
typedef struct {
    Share rows;
    float *terrain;
    float *solid_top; // NaN where there is none; NULL without solids
    float *uplift;    // in all; NULL without an earthquake
    JoinedWater joined;
} FloodGround;

typedef struct {
    const FloodSettings *settings;
    FloodLayout layout;
    Terrain terrain;
    Obstacles obstacles;
    Walls walls;
    Friction friction;
    InitialWater water;
    Earthquake earthquake; // if the settings have one
    FloodGround *grounds;
    double datum; // of the solver's heights
} FloodScene;

// A few rows of a grid. Every array has a value for each cell.
typedef struct {
    int grid;
    Share rows;
    MapGrid map;
    size_t cells, offset; // the offset is in the arrays of its FloodGround
    float *ground;        // with solids
    float *still, *level, *u, *v;
} FloodBand;

typedef Status FloodBandVisitor(void *context, const FloodBand *band);

// Reads the headers of the terrain, and lays out the grids.
Status flood_scene_open(Arena *arena, const FloodSettings *settings, FloodScene *scene);
Status flood_scene_read(Arena *arena, const ShallowSetup *setup, const Ranks *ranks,
                        FloodScene *scene);
// Over this rank's part of every grid. The visitor may change the band's values.
Status flood_scene_visit(const FloodScene *scene, FloodBandVisitor *visit, void *context);
// Gives the solver the bed, its friction, and the water as it is before any earthquake.
Status flood_scene_fill(const FloodScene *scene, Shallow *shallow);

// Rows that are few enough to handle at once.
static inline size_t flood_band_rows(const MapGrid *map) { return (1u << 19) / map->size[0] + 1; }
