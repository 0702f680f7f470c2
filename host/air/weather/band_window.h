// The cells of a forecast that lie over a region.
#pragma once

#include "air/weather/bands.h"
#include "air/weather/region.h"
#include "wind/guess.h"

typedef struct {
    int corner[2]; // in the files; it may lie beyond the ends of one that goes round the Earth
    size_t size[2];
    int period;   // the columns that go once round the Earth, if the files have them; else 0
    double north; // clockwise from the files' y axis
    double transform[6];
} BandWindow;

// `places` receives those of the region's columns, in cells of the window.
Status band_window_choose(Arena *scratch, const WeatherBand *band, const WeatherRegion *region,
                          BandWindow *window, WindPair *places);
// In SI, with NaN for gaps.
Status band_window_read(const BandWindow *window, const WeatherBand *band, float *values);
