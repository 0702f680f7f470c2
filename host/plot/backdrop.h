// The ground and the solids behind what a picture shows.
#pragma once

#include "plot/plot.h"

// Reads `terrain` or `solid_top` under the section, on its own grid if that is a nest. Its values
// are NULL if the file has none.
Status plot_backdrop(const Plot *plot, const char *name, Section *backdrop);
// A nest's axes, such as centre_x, are the map's own x and y.
const char *plot_axis_name(const Coordinate *axis);
// Fills the frame below a line of ground.
void plot_ground(cairo_t *canvas, const PlotFrame *frame, const Section *ground, Colour colour);

#define GROUND_COLOUR ((Colour){0.78, 0.72, 0.62})
#define SOLID_COLOUR ((Colour){0.36, 0.35, 0.36})
