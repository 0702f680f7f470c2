// The domain, its cells, and the members of the ensemble that this rank follows.
#pragma once

#include "dsmc/cells.h"
#include "models/dsmc/settings.h"

#define DSMC_THINNEST_CELL 1e-5 // of its axis: a float then has over a hundred places in it

typedef struct {
    int dimensions;
    double origin[3], extent[3]; // in metres. In 2-D there is one layer, a metre deep, or
                                 // as long as the circle on which the radial weight is 1.
    double length;               // the longest side, which is the kernels' unit
    double *edges[3];            // of the cells, in metres
    DsmcCellGrid cells;          // as the kernels see them
    size_t cell_count, ensembles;
    Share members;          // of the ensemble, that this rank follows
    size_t bin_count;       // one for each of those members and each cell
    float *open_shares;     // by cell, once dsmc_cut_cells has run; NULL without solids
    float *clearance;       // likewise, as in DsmcWorld
    bool has_weights;       // radial ones
    size_t guide_counts[3]; // of the gathered axes
} DsmcGrid;

extern const char *const dsmc_axis_names[3], *const dsmc_side_names[DSMC_SIDE_COUNT];
// DSMC_SIDE_COUNT if there is none.
int dsmc_side_named(const char *name);
// Of a side, or of a solid after them; NULL if that has none.
const char *dsmc_surface_name(const DsmcSettings *settings, size_t surface);

Status dsmc_grid_read(Arena *arena, const DsmcSettings *settings, const Ranks *ranks,
                      DsmcGrid *grid);
// The low corner and the widths of a cell, in metres.
void dsmc_cell_box(const DsmcGrid *grid, size_t cell, double low[3], double width[3]);
double dsmc_open_volume(const DsmcGrid *grid, size_t cell);
// How many times the usual number of molecules a particle in the cell stands for.
double dsmc_cell_weight(const DsmcGrid *grid, size_t cell);
// The cells along a side, in the order of a wall's elements.
size_t dsmc_face_count(const DsmcGrid *grid, int side);
size_t dsmc_face_cell(const DsmcGrid *grid, int side, size_t face);
// The area of a cell's face towards a side. That of the whole side is for a weight of 1.
double dsmc_face_area(const DsmcGrid *grid, int side, size_t cell);
double dsmc_weighted_side_area(const DsmcGrid *grid, int side);
// The cell that holds a place in metres.
uint32_t dsmc_cell_at(const DsmcGrid *grid, const double at[3]);
// A coordinate in metres, in the kernels' frame.
float dsmc_local(const DsmcGrid *grid, int axis, double at);

// Totals are then for a metre of depth.
static inline bool dsmc_is_planar(const DsmcGrid *grid) {
    return grid->dimensions == 2 && !grid->cells.axisymmetric;
}
