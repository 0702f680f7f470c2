// The outlines of solids in plan, so that maps can show them more sharply than their cells do.
#pragma once

#include "geo/floor_plan.h"
#include "output/results.h"

// Declares and fills outline_x and outline_y: the rings of the floor plan, if it has any.
Status results_outlines(Results *results, const ShapeSet *solids, FloorPlanGround ground);
