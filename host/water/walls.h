// Sea walls and dikes that are thinner than a cell: lines with a crest, which close the faces
// between cells.
#pragma once

#include "geo/map_grid.h"

typedef struct {
    const Node *node;
    const char *file, *layer, *crest;
    LIST_OF(Place) points;
} WallSettings;

extern const Setting wall_settings[];

typedef struct {
    double ends[2][2]; // each x and y
    double crests[2];
} WallSegment;

typedef struct {
    WallSegment *segments;
    size_t count;
} Walls;

// The face on the west (axis 0) or south (axis 1) of a window's cell. That cell may lie just beyond
// the window's east or north edge.
typedef struct {
    uint32_t i, j;
    int axis;
    float crest;
} WallFace;

// `grid` is the whole of the outermost grid.
Status walls_read(Arena *arena, const WallSettings *settings, size_t count, const MapGrid *grid,
                  Walls *walls);
// Every face whose two cells have a wall between their centres, once, with the highest crest there.
// They are sorted by j, i and axis.
Status walls_faces(Arena *arena, const Walls *walls, const MapGrid *grid, WallFace **faces,
                   size_t *count);
