// How the discharge of a side is spread along it.
#pragma once

#include "water/settings.h"

// A part of the side, in any one unit of length.
typedef struct {
    double bed, depth; // the second is that of the water at the start
    double width;      // within the river's mouth
    double flow;       // the result
} RiverPart;

// Gives the coordinates of a place in the case.
typedef Status (*RiverLocator)(const void *context, const Place *place, double at[2]);

// The ends of the mouth, as coordinates along a side that runs from `low` to `high`.
Status river_read_mouth(const WaterSideSettings *given, int side, double low, double high,
                        RiverLocator locate, const void *context, double mouth[2]);

// A river spreads as the depth to the power 3/2, under the still level or the lowest that could
// pass it at critical speed. Returns that level.
double river_spread(RiverPart *parts, size_t count, double gravity, double discharge);
