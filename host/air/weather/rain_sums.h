// Turns the depths of rain that gauges report into rates.
#pragma once

#include "air/weather/stations.h"
#include "case/table.h"

// The station's reports are in order of time. Afterwards all its rain is in mm/h.
void rain_sums_to_rates(WeatherStation *station);
// For a column that has been read without a unit, from dated rows that are `step` seconds apart.
void rain_warn_of_no_unit(const Table *table, size_t column, double step);
// For depths that rise and fall so many times from one row to the next.
void rain_warn_of_total(const char *path, size_t rises, size_t falls);
