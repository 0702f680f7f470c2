// A table of rain that the case names.
#pragma once

#include "air/weather/region.h"
#include "air/weather/settings.h"
#include "case/series.h"

// Gives rates in mm/h, each from its time since the start until the next.
Status rain_table_read(Arena *arena, const struct WeatherRainSettings *given, WeatherPeriod period,
                       Series *rain);
