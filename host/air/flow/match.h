// Makes an adjusted field pass through the winds that the stations measured.
#pragma once

#include "air/weather/weather.h"
#include "device/device.h"

typedef struct {
    const WindGrid *grid; // in host memory
    double tolerance;     // m/s
    Float3 *device_points;
    Float4 *device_winds;
} StationMatch;

// A field on the device, and what makes it anew from the observations.
typedef struct {
    WindField field;
    Status (*remake)(void *context);
    void *context;
} MatchedField;

void station_match_start(StationMatch *match, Device *device, size_t most_stations);
// Changes the moment's observations and remakes the field, until that has the winds they first had.
Status station_match_run(const StationMatch *match, Device *device, WeatherMoment *moment,
                         MatchedField target);
