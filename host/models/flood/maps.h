// The results over x and y. The file reads them from the solver a few rows at a time.
#pragma once

#include "models/flood/scene.h"

typedef struct {
    const FloodScene *scene;
    Shallow *shallow;
    Ranks *ranks;
} FloodMaps;

Status flood_maps_declare(FloodMaps *maps, Results *results, Axis **time);
