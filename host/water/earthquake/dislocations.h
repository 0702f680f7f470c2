// Subfaults placed on a grid's map or sphere, and the sum of their uplifts.
#pragma once

#include "geo/map_grid.h"
#include "water/earthquake/fault.h"
#include "water/earthquake/okada.h"

// Vectors are (x, y, 0) on a map, and of unit length on the sphere.
typedef struct {
    OkadaFault okada;
    double place[3], along[3], left[3]; // the reference point, and Okada's axes there
    double offset[2];                   // Okada's coordinates of that point
} Dislocation;

// The subfault's x and y are the grid's, and its strike is from the grid's y axis.
Dislocation dislocation_of(const Subfault *part, int reference, bool on_sphere);
// At the centres of the cells, to about 1e-4 of the greatest uplift.
Status dislocations_uplift(const Dislocation *sources, size_t count, const MapGrid *grid,
                           float *uplift);
