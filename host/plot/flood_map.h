// What flooded: the greatest depth on land that began dry, and the highest level at sea.
#pragma once

#include "plot/plot.h"

// The plot's section is a grid's flood_depth. With `with_nests`, its finest nests also get a map
// each. On success the caller frees the page.
Status plot_flood_map(const Plot *plot, bool with_nests, cairo_t **page);
