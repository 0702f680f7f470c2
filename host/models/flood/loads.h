// The water at named solids and buildings, read from the cells around them on the finest grid.
#pragma once

#include "models/flood/scene.h"
#include "water/loads.h"

// A cell of water that meets a shape.
typedef struct {
    size_t shape;
    int axis; // 2 for a cell on top of it, and -1 for one that holds a shape too small to block it
    double size;  // the length of the face or the area of the top; negative if the shape lies lower
                  // along the axis
    double reach; // the height of the shape over the cell's bed
} FloodContact;

enum { BUILDING_DEPTH, BUILDING_SPEED, BUILDING_MOMENTUM_FLUX, BUILDING_PEAKS };

typedef struct {
    const FloodScene *scene;
    Shallow *shallow;
    FloodContact *contacts;
    ShallowWatch watch; // a cell for each
    double *on_shapes;
    float *peaks; // room for one of each contact
    WaterLoads results;
    Variable *building_peaks[BUILDING_PEAKS];
} FloodLoads;

Status flood_loads_start(Run *run, const ShallowSetup *setup, Axis *time, FloodLoads *loads);
// Fills on_shapes with the present forces.
Status flood_loads_measure(FloodLoads *loads);
// After each step.
Status flood_loads_track(FloodLoads *loads, double time);
// Fills the buildings' greatest depth, speed and momentum flux so far.
Status flood_loads_sample(FloodLoads *loads);
void flood_loads_checkpoint(FloodLoads *loads, Checkpoint *checkpoint);
