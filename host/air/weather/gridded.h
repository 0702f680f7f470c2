// The winds of a forecast or reanalysis. Only the cells over the region, in the period, are kept.
#pragma once

#include "air/weather/bracket.h"
#include "air/weather/region.h"
#include "air/weather/stations.h"
#include "wind/guess.h"

typedef struct {
    Series times;   // it has no values
    Series heights; // nor has this
    size_t size[2];
    WindPair *winds;  // [time][height][row][column], to true east and north
    WindPair *places; // of the region's columns, in cells of the window
} GriddedWind;

// The means over the region of the lowest wind, temperature and cloud go to `means`, as a station.
Status gridded_read(Arena *arena, const GriddedFileSettings *files, size_t count,
                    const WeatherRegion *region, WeatherPeriod period, GriddedWind *gridded,
                    StationNetwork *means);

// At one of the file's heights over a column of the region.
WindPair gridded_wind(const GriddedWind *gridded, TimeBracket when, size_t level, size_t column);
