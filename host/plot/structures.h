// Pictures of the loads on buildings and named solids.
#pragma once

#include "plot/plot.h"

// Leaves the page NULL unless the chosen variable is such a load.
Status plot_structures(Plot *plot, cairo_t **page);
