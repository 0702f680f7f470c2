// Isopleths: bands between levels on a logarithmic scale, the area inside each, and the sources.
#pragma once

#include "plot/plot.h"

// Draws a map's isopleths in a frame, their key beside it, and `source_x` and `source_y`.
Status plot_isopleths(const Plot *plot, cairo_t *canvas, const PlotFrame *frame);
