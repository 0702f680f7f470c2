// The area of each element of a surface that the gas touches: what is neither outside the domain
// nor in a solid.
#pragma once

#include "models/dsmc/solids.h"

// These fill `areas`, which starts as zeros and has an item for each site of the tallies.
void dsmc_measure_wall(const DsmcConditions *conditions, const DsmcSolids *solids, int side,
                       double *areas);
void dsmc_measure_solid(const DsmcConditions *conditions, const DsmcSolids *solids,
                        const DsmcSolid *solid, double *areas);

// The middle of a column of a solid's side, at its base, and the column's width.
Vertex dsmc_column_place(const DsmcGeometry *geometry, const DsmcSolid *solid, int column,
                         double *width);
