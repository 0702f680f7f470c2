// The results over x and y. The file reads them from the solver a few rows at a time.
#pragma once

#include "models/flood/scene.h"
#include "water/hazard_maps.h"

typedef struct {
    const FloodScene *scene;
    Shallow *shallow;
    Ranks *ranks;
} FloodMaps;

Status flood_maps_declare(FloodMaps *maps, Results *results, Axis **time);

// What the maps of zones share with those of grids. The solver has the fields of the water, and the
// scene those from HAZARD_TERRAIN on.
extern const int flood_solver_fields[HAZARD_MAPS];
Status flood_maps_read_ground(const FloodScene *scene, const MapGrid *grid, HazardMap map,
                              float *values);
Status flood_maps_declare_axis(Results *results, const FloodPart *part, int axis, Axis **made);
