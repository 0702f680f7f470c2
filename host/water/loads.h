// The results for solids: the force on each named one in time, and the peak on each building.
#pragma once

#include "output/results.h"
#include "water/solids.h"

typedef struct {
    const WaterSolids *solids;
    Variable **named; // x, y and z of each named solid; y is NULL in a vertical slice
    Axis *building;   // this and those below are NULL in a case without buildings
    Variable *peak_force, *peak_time;
    double *on_buildings; // x and y of each
} WaterLoads;

// Solids with two dimensions are those of a vertical slice, whose forces are for a metre's width.
Status water_loads_declare(Results *results, const WaterSolids *solids, Axis *time,
                           WaterLoads *loads);

// `on_shapes` holds x, y and z of the force on each shape, in newtons.
void water_loads_store_named(const WaterLoads *loads, const double *on_shapes);
void water_loads_track_peaks(const WaterLoads *loads, const double *on_shapes, double time);
