// The colours of a map: its field, the sea, the shoreline at the start, and shaded land.
#pragma once

#include "plot/map_scene.h"

void map_paint(cairo_t *canvas, const MapScene *scene);
