// Pictures of OUT-particles.nc: a slice, or the view from above.
#pragma once

#include "plot/plot.h"

// Writes the picture or the animation.
Status plot_particles(Plot *plot);
