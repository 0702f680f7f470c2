// The axes that most models share.
#pragma once

#include "output/results.h"

// "x" for axis 0 and "y" for axis 1, in metres.
static inline Status results_map_axis(Results *results, int axis, size_t length, double first,
                                      double step, Axis **made) {
    return results_axis(results,
                        (AxisInfo){axis ? "y" : "x", "m", axis ? "y" : "x",
                                   axis ? "projection_y_coordinate" : "projection_x_coordinate",
                                   axis ? "Y" : "X", .length = length, .first = first,
                                   .step = step},
                        made);
}
