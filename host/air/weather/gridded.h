// The winds of a forecast or reanalysis. Only the cells over the region, in the period, are kept.
#pragma once

#include "air/weather/records.h"
#include "air/weather/region.h"
#include "wind/guess.h"

typedef struct {
    Series times;   // it has no values
    Series heights; // nor has this
    size_t size[2];
    Pair *winds;  // [time][height][row][column], to true east and north
    Pair *places; // of the region's columns, in cells of the window
} Gridded;

// The means over the region of the lowest wind, temperature and cloud go to `means`, as a station.
Status gridded_read(Arena *arena, const char *const *paths, size_t count, const Region *region,
                    Period period, Gridded *gridded, Network *means);

// At one of the file's heights over a column of the region.
Pair gridded_wind(const Gridded *gridded, Bracket when, size_t level, size_t column);
