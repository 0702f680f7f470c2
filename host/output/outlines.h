// The outlines of solids in plan, so that maps can show them more sharply than their cells do.
#pragma once

#include "geo/shapes.h"
#include "output/results.h"

// Declares and fills outline_x and outline_y: the corners of each solid, then a gap. A mesh has no
// outline, so with one among the solids it declares nothing.
Status results_outlines(Results *results, const ShapeSet *solids);
