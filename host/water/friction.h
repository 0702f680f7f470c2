// Manning's coefficient of the bed: one number, a raster of them, or land cover with one for each
// class.
#pragma once

#include "geo/features.h"
#include "geo/raster_map.h"

typedef struct {
    const Node *node; // its key is the class
    double n;
} LandClassSettings;

typedef struct {
    const Node *node;
    double n;
    const char *file;
    LIST_OF(LandClassSettings) classes;
    const char *attribute, *layer, *crs, *variable;
    int64_t band;
    double no_data;
} FrictionSettings;

extern const Setting friction_settings[];

typedef struct {
    double uniform;   // NaN if it varies
    double elsewhere; // where a file has none
    const FrictionSettings *settings;
    RasterMap map;
    Features polygons; // in its place
    float *squares;    // n^2 of each polygon
    Rectangle *bounds; // likewise
} Friction;

// `grid` is the whole of the outermost grid. `fallback` is n for a case that gives none.
Status friction_read(Arena *arena, const FrictionSettings *settings, const MapGrid *grid,
                     double fallback, Friction *friction);
// The root of the mean of n^2 over each cell, since the drag goes as n^2.
Status friction_sample(const Friction *friction, const MapGrid *grid, float *n);
