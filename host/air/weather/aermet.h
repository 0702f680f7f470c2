// The hourly surface and profile files of AERMET. Their clock is local standard time, kept as it
// is.
#pragma once

#include "air/weather/stations.h"

typedef struct {
    WeatherReport
        report; // its time is the end of the hour; a missing hour repeats the last good one
    bool missing;
} AermetHour;

typedef struct {
    AermetHour *hours; // one after another, without gaps
    size_t count;
    double lat; // NaN if the header has none
} Aermet;

// The levels of the profile file, if there is one, go to `tower`.
Status aermet_read(Arena *arena, const AermetSettings *settings, Aermet *aermet,
                   StationNetwork *tower);
