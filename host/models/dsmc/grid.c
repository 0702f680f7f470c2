// Cells are of one size, or grow by a constant ratio along an axis (Muramatsu 1994, equation 3.1).
#include "models/dsmc/grid.h"

#include <string.h>

const char *const dsmc_axis_names[3] = {"x", "y", "z"};
const char *const dsmc_side_names[DSMC_SIDE_COUNT] = {"x_min", "x_max", "y_min",
                                                      "y_max", "z_min", "z_max"};

int dsmc_side_named(const char *name) {
    int side = 0;
    while (side < DSMC_SIDE_COUNT && strcmp(name, dsmc_side_names[side]) != 0)
        side++;
    return side;
}

const char *dsmc_surface_name(const DsmcSettings *settings, size_t surface) {
    return surface < DSMC_SIDE_COUNT ? dsmc_side_names[surface]
                                     : settings->solids.items[surface - DSMC_SIDE_COUNT].solid.name;
}

float dsmc_local(const DsmcGrid *grid, int axis, double at) {
    double local = (at - grid->origin[axis]) / grid->length;
    return axis < grid->dimensions ? (float)fmin(fmax(local, -SHAPE_FAR), SHAPE_FAR) : 0.0f;
}

static Status make_axis(DsmcGrid *grid, Arena *arena, const DsmcSettings *settings, int a) {
    const struct DsmcGridSettings *given = &settings->grid;
    double cells = a < grid->dimensions ? given->cells.at[a] : 1;
    double stretch = fabs(given->stretch.at[a]) * cells > 1e-7 ? given->stretch.at[a] : 0;
    if (cells != floor(cells))
        return BAD_CASE(given->node, "cells", "cells must be whole numbers");
    if (stretch && cells == 1)
        node_warning(given->node, "stretch",
                     "\"stretch\" has no effect along %s: there is one cell", dsmc_axis_names[a]);
    double thinnest = stretch ? expm1(fabs(stretch)) / expm1(fabs(stretch) * cells) : 1 / cells;
    if (thinnest < DSMC_THINNEST_CELL)
        return BAD_CASE(given->node, "stretch",
                        "this stretch makes a cell %.2g of the domain along %s; the least is %g",
                        thinnest, dsmc_axis_names[a], DSMC_THINNEST_CELL);
    TRY_ALLOCATE(arena, grid->edges[a], (size_t)cells + 1);
    for (int k = 0; k <= (int)cells; k++)
        grid->edges[a][k] =
            grid->origin[a] +
            grid->extent[a] * (stretch ? expm1(stretch * k) / expm1(stretch * cells) : k / cells);
    double length = grid->extent[a] / grid->length;
    grid->cells.axis[a] = (DsmcCellAxis){
        dsmc_local(grid, a, settings->domain.max.at[a]),
        a >= grid->dimensions ? 1.0f : (float)(stretch ? 1 / stretch : cells / length),
        (float)(expm1(stretch * cells) / length), .cells = (int)cells};
    grid->cell_count *= (size_t)cells;
    return OK;
}

static double middle_radius(const DsmcGrid *grid, int row) {
    return (grid->edges[1][row] + grid->edges[1][row + 1]) / 2;
}

// Weights lie evenly about 1, which leaves the fixed-point sums the most room at both ends.
static Status revolve(DsmcGrid *grid, const DsmcSettings *settings) {
    if (grid->dimensions == 3)
        return BAD_CASE(settings->node, "axisymmetric",
                        "an axisymmetric domain has two coordinates: x and the radius");
    if (grid->origin[1] < 0 || grid->origin[1] > 10 * grid->length)
        return BAD_CASE(
            settings->domain.node, "min",
            "y is the radius, so it starts from 0 to 10 times the domain's longest side");
    grid->cells.axisymmetric = true;
    grid->cells.inner_radius = (float)(grid->origin[1] / grid->length);
    grid->has_weights = settings->radial_weights;
    grid->extent[2] =
        2 * M_PI *
        (grid->has_weights
             ? sqrt(middle_radius(grid, 0) * middle_radius(grid, grid->cells.axis[1].cells - 1))
             : grid->origin[1] + grid->extent[1] / 2);
    return OK;
}

static void share_members(DsmcGrid *grid, const Ranks *ranks) {
    uint64_t all = grid->ensembles;
    grid->members = ranks_share(ranks->rank, ranks->count, all);
    grid->bin_count = grid->cell_count * grid->members.count;
    grid->cells.first_member = (int)grid->members.first;
    grid->cells.members = (int)grid->members.count;
    if (all < (uint64_t)ranks->count)
        warning("ranks share out the members of the ensemble, so %d of the %d have no work: raise "
                "ensembles",
                ranks->count - (int)all, ranks->count);
}

Status dsmc_grid_read(Arena *arena, const DsmcSettings *settings, const Ranks *ranks,
                      DsmcGrid *grid) {
    const struct DsmcGridSettings *given = &settings->grid;
    int dimensions = grid->dimensions = settings->domain.min.count;
    TRY(box_check(&settings->domain, dimensions));
    if (given->cells.count != dimensions ||
        (given->stretch.count && given->stretch.count != dimensions))
        return BAD_CASE(given->node, given->cells.count != dimensions ? "cells" : "stretch",
                        "the grid needs %d numbers here, as the domain has", dimensions);
    for (int a = 0; a < 3; a++) {
        grid->origin[a] = settings->domain.min.at[a];
        grid->extent[a] = a < dimensions ? settings->domain.max.at[a] - grid->origin[a] : 1;
    }
    for (int a = 0; a < dimensions; a++) {
        if (!(grid->extent[a] >= 1e-12 && grid->extent[a] <= 1e9))
            return BAD_CASE(settings->domain.node, "max",
                            "the domain is %g m along %s, but must be from 1e-12 to 1e9 m",
                            grid->extent[a], dsmc_axis_names[a]);
        grid->length = fmax(grid->length, grid->extent[a]);
    }
    grid->cell_count = 1;
    for (int a = 0; a < 3; a++)
        TRY(make_axis(grid, arena, settings, a));
    if (settings->axisymmetric)
        TRY(revolve(grid, settings));
    double bins = (double)grid->cell_count * (double)settings->ensembles;
    if (bins >= INT32_MAX)
        return BAD_CASE(given->node, "cells", "cells times ensembles is %.3g; the most is 2.1e9",
                        bins);
    grid->cells.dimensions = dimensions;
    grid->cells.cell_count = (int)grid->cell_count;
    grid->ensembles = (size_t)settings->ensembles;
    share_members(grid, ranks);
    return OK;
}

void dsmc_cell_box(const DsmcGrid *grid, size_t cell, double low[3], double width[3]) {
    uint32_t rest = (uint32_t)cell;
    for (int a = 0; a < 3; a++) {
        uint32_t cells = (uint32_t)grid->cells.axis[a].cells;
        const double *edge = &grid->edges[a][rest % cells];
        low[a] = edge[0], width[a] = edge[1] - edge[0];
        rest /= cells;
    }
}

double dsmc_open_volume(const DsmcGrid *grid, size_t cell) {
    double low[3], width[3];
    dsmc_cell_box(grid, cell, low, width);
    double depth = grid->cells.axisymmetric ? M_PI * (2 * low[1] + width[1]) : width[2];
    return width[0] * width[1] * depth * (grid->open_shares ? grid->open_shares[cell] : 1);
}

double dsmc_cell_weight(const DsmcGrid *grid, size_t cell) {
    return grid->has_weights
               ? 2 * M_PI * middle_radius(grid, (int)cell / grid->cells.axis[0].cells) /
                     grid->extent[2]
               : 1;
}

size_t dsmc_face_count(const DsmcGrid *grid, int side) {
    return grid->cell_count / (size_t)grid->cells.axis[side / 2].cells;
}

size_t dsmc_face_cell(const DsmcGrid *grid, int side, size_t face) {
    const DsmcCellAxis *axis = grid->cells.axis;
    size_t index[3], row = (size_t)axis[side_along(side)].cells;
    index[side / 2] = side % 2 ? (size_t)axis[side / 2].cells - 1 : 0;
    index[side_along(side)] = face % row, index[side_across(side)] = face / row;
    return (index[2] * (size_t)axis[1].cells + index[1]) * (size_t)axis[0].cells + index[0];
}

double dsmc_face_area(const DsmcGrid *grid, int side, size_t cell) {
    double low[3], width[3];
    dsmc_cell_box(grid, cell, low, width);
    if (grid->cells.axisymmetric)
        width[2] = 2 * M_PI * (low[1] + width[1] * (side < 2 ? 0.5 : side % 2));
    return width[side_along(side)] * width[side_across(side)];
}

double dsmc_weighted_side_area(const DsmcGrid *grid, int side) {
    if (!grid->cells.axisymmetric || side < 2)
        return grid->extent[side_along(side)] * grid->extent[side_across(side)];
    return grid->extent[0] * 2 * M_PI * (grid->origin[1] + side % 2 * grid->extent[1]) /
           dsmc_cell_weight(grid, dsmc_face_cell(grid, side, 0));
}

uint32_t dsmc_cell_at(const DsmcGrid *grid, const double at[3]) {
    uint32_t cell = 0;
    for (int a = grid->dimensions - 1; a >= 0; a--) {
        const double slack = 1e-9 * grid->extent[a];
        uint32_t cells = (uint32_t)grid->cells.axis[a].cells, k = 0;
        while (k + 1 < cells && at[a] + slack >= grid->edges[a][k + 1])
            k++;
        cell = cell * cells + k;
    }
    return cell;
}
