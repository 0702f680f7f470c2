// Where the grid and its nests lie.
#pragma once

#include "models/flood/settings.h"
#include "water/shallow/shallow.h"

typedef struct {
    const char *name; // NULL for the outermost
    const Node *node;
    MapGrid map;
    double asked[2][2]; // its min and max in the case
    double spacing;     // as asked, in metres from south to north
    bool is_angle;
} FloodPart;

// Parents come before their nests.
typedef struct {
    FloodPart *parts;
    ShallowGrid *grids;
    int count;
    bool is_slice; // one row of cells, whose results are for a metre's width
} FloodLayout;

Status flood_is_on_sphere(const FloodSettings *settings, bool *on_sphere);
Status flood_lay_out(Arena *arena, const FloodSettings *settings, const Terrain *terrain,
                     FloodLayout *layout);
// Of a nest or a zone, which `kind` says.
Status flood_check_name(const char *kind, const Node *node, size_t longest);
// Fills `asked`, of which a slice keeps its y.
Status flood_read_box(const FloodLayout *layout, const FloodGridSettings *given, FloodPart *part);
// The smallest side of a cell at the middle of a grid, in metres.
double flood_cell_size(const MapGrid *map);
