// A map of one variable, with its colour bar or its isopleths.
#pragma once

#include "plot/plot.h"

// On success the caller frees the page.
Status plot_map(const Plot *plot, cairo_t **page);
