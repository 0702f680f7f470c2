// A plane in colour: a map, or a vertical slice.
#pragma once

#include "plot/plot.h"

// On success the caller frees the page.
Status plot_plane(const Plot *plot, cairo_t **page);
