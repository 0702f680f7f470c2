// Arrows of the wind over a map or a vertical slice.
#pragma once

#include "plot/plot.h"

Status plot_arrows(const Plot *plot, cairo_t *canvas, const PlotFrame *frame);
