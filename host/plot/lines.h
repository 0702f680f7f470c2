// Series in time, one for each probe, or a profile in space, with measurements over them.
#pragma once

#include "plot/plot.h"

// On success the caller frees the page.
Status plot_lines(const Plot *plot, cairo_t **page);
