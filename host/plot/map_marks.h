// What is drawn on and around a map to read it by.
#pragma once

#include "plot/map_scene.h"

// In degrees on the sphere. Otherwise in units of length, which `with_names` labels.
void map_draw_axes(cairo_t *canvas, const MapScene *scene, bool with_names);
// The edges and names of nests, the probes, and a scale bar.
Status map_draw_marks(const Plot *plot, cairo_t *canvas, const MapScene *scene);
