// A vertical slice through the air, over the ground.
#pragma once

#include "plot/plot.h"

// On success the caller frees the page.
Status plot_slice(const Plot *plot, cairo_t **page);
