// Level and velocity along a side, as a shallow-water model gives them: a table with a row for each
// time and station.
#pragma once

#include "case/series.h"

typedef struct {
    double place;           // along the side, in metres
    Series level, velocity; // z in metres, and m/s along the axis that crosses the side
    Series along;           // m/s along the other axis; 0 if the table has no such column
    Series wetness;         // 1 at the times that have values, and 0 at those that lack one
} FlowStation;

typedef struct {
    FlowStation *stations; // in the order of their places
    size_t count;
} SideFlow;

typedef struct {
    double level, velocity, along;
} FlowSample;

// `axis` crosses the side: 0 for x, 1 for y. Without a column of places there is one station.
// Times count from `start`.
Status side_flow_read(Arena *arena, const char *path, const TableFormat *format, int axis,
                      double start, SideFlow *flow);
// Linear between the stations that have values at that time, and held beyond the outermost.
FlowSample side_flow_at(const SideFlow *flow, double place, double time);
// Whether the rows of every station are empty around that time.
bool side_flow_is_dry(const SideFlow *flow, double time);
