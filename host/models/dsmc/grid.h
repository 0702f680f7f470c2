// The domain, its cells, and the members of the ensemble that this rank follows.
#pragma once

#include "dsmc/cells.h"
#include "models/dsmc/settings.h"

typedef struct {
    int dimensions;
    double origin[3], extent[3]; // in metres. In 2-D there is one layer, a metre deep.
    double length;               // the longest side, which is the kernels' unit
    double *edges[3];            // of the cells, in metres
    DsmcCellGrid cells;          // as the kernels see them
    size_t cell_count, ensembles;
    Share members;      // of the ensemble, that this rank follows
    size_t bin_count;   // one for each of those members and each cell
    float *open_shares; // by cell, once dsmc_cut_cells has run; NULL without solids
} DsmcGrid;

extern const char *const dsmc_axis_names[3], *const dsmc_side_names[DSMC_SIDE_COUNT];
// DSMC_SIDE_COUNT if there is none.
int dsmc_side_named(const char *name);

Status dsmc_grid_read(Arena *arena, const DsmcSettings *settings, const Ranks *ranks,
                      DsmcGrid *grid);
// The low corner and the widths of a cell, in metres.
void dsmc_cell_box(const DsmcGrid *grid, size_t cell, double low[3], double width[3]);
double dsmc_open_volume(const DsmcGrid *grid, size_t cell);
// The cell that holds a place in metres.
uint32_t dsmc_cell_at(const DsmcGrid *grid, const double at[3]);
// A coordinate in metres, in the kernels' frame.
float dsmc_local(const DsmcGrid *grid, int axis, double at);
