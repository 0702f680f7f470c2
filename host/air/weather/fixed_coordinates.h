// CF's scalar coordinates: the one level or lead time of a field that was cut from a larger one.
#pragma once

#include "geo/gdal_session.h"

typedef struct {
    double height; // above the ground; NaN if none is stated
    double lead;   // the time since the forecast's start, or 0
    bool is_on_pressure;
} FixedCoordinates;

// `names` is a variable's attribute "coordinates". `root` may be NULL.
FixedCoordinates fixed_coordinates_read(GDALGroupH root, const char *names);
