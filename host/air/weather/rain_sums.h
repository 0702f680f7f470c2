// Turns the depths of rain that gauges report into rates.
#pragma once

#include "air/weather/stations.h"

// The station's reports are in order of time. Afterwards all its rain is in mm/h.
void rain_sums_to_rates(WeatherStation *station);
