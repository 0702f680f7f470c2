// The domain and its cells.
#include "models/dsmc/state.h"

#define THINNEST_CELL 1e-5 // of its axis: a float then has over a hundred places in it

const char *const dsmc_axis_names[3] = {"x", "y", "z"};
const char *const dsmc_side_names[DSMC_SIDE_COUNT] = {"x_min", "x_max", "y_min",
                                                      "y_max", "z_min", "z_max"};

double dsmc_extent(const Dsmc *dsmc, int axis) {
    const BoxSettings *domain = &dsmc->settings.domain;
    return axis < dsmc->dimensions ? domain->max.at[axis] - domain->min.at[axis] : 1;
}

float dsmc_local(const Dsmc *dsmc, int axis, double at) {
    double local = (at - dsmc->settings.domain.min.at[axis]) / dsmc->scales.length;
    return axis < dsmc->dimensions ? (float)fmin(fmax(local, -SHAPE_FAR), SHAPE_FAR) : 0.0f;
}

static Status make_axis(Dsmc *dsmc, Arena *arena, int a) {
    const struct DsmcGridSettings *grid = &dsmc->settings.grid;
    double cells = a < dsmc->dimensions ? grid->cells.at[a] : 1;
    double stretch = fabs(grid->stretch.at[a]) * cells > 1e-7 ? grid->stretch.at[a] : 0;
    if (cells != floor(cells))
        return BAD_CASE(grid->node, "cells", "cells must be whole numbers");
    double thinnest = stretch ? expm1(fabs(stretch)) / expm1(fabs(stretch) * cells) : 1 / cells;
    if (thinnest < THINNEST_CELL)
        return BAD_CASE(grid->node, "stretch",
                        "this stretch makes a cell %.2g of the domain along %s; the least is %g",
                        thinnest, dsmc_axis_names[a], THINNEST_CELL);
    TRY_ALLOCATE(arena, dsmc->edges[a], (size_t)cells + 1);
    for (int k = 0; k <= (int)cells; k++)
        dsmc->edges[a][k] = dsmc->settings.domain.min.at[a] +
                            dsmc_extent(dsmc, a) *
                                (stretch ? expm1(stretch * k) / expm1(stretch * cells) : k / cells);
    double length = dsmc_extent(dsmc, a) / dsmc->scales.length;
    dsmc->world.grid.axis[a] = (DsmcCellAxis){
        dsmc_local(dsmc, a, dsmc->settings.domain.max.at[a]),
        a >= dsmc->dimensions ? 1.0f : (float)(stretch ? 1 / stretch : cells / length),
        (float)(expm1(stretch * cells) / length), (int)cells};
    dsmc->cell_count *= (size_t)cells;
    return OK;
}

static void share_members(Dsmc *dsmc, const Ranks *ranks) {
    uint64_t all = (uint64_t)dsmc->settings.ensembles;
    dsmc->members = ranks_share(ranks->rank, ranks->count, all);
    dsmc->bin_count = dsmc->cell_count * dsmc->members.count;
    dsmc->world.grid.first_member = (int)dsmc->members.first;
    dsmc->world.grid.members = (int)dsmc->members.count;
    if (all < (uint64_t)ranks->count)
        warning("ranks share out the members of the ensemble, so %d of the %d have no work: raise "
                "ensembles",
                ranks->count - (int)all, ranks->count);
}

Status dsmc_read_grid(Dsmc *dsmc, Run *run) {
    const DsmcSettings *settings = &dsmc->settings;
    const struct DsmcGridSettings *grid = &settings->grid;
    int dimensions = dsmc->dimensions = settings->domain.min.count;
    TRY(box_check(&settings->domain, dimensions));
    if (grid->cells.count != dimensions ||
        (grid->stretch.count && grid->stretch.count != dimensions))
        return BAD_CASE(grid->node, grid->cells.count != dimensions ? "cells" : "stretch",
                        "the grid needs %d numbers here, as the domain has", dimensions);
    for (int a = 0; a < dimensions; a++) {
        if (!(dsmc_extent(dsmc, a) >= 1e-12 && dsmc_extent(dsmc, a) <= 1e9))
            return BAD_CASE(settings->domain.node, "max",
                            "the domain is %g m along %s, but must be from 1e-12 to 1e9 m",
                            dsmc_extent(dsmc, a), dsmc_axis_names[a]);
        dsmc->scales.length = fmax(dsmc->scales.length, dsmc_extent(dsmc, a));
    }
    dsmc->cell_count = 1;
    for (int a = 0; a < 3; a++)
        TRY(make_axis(dsmc, run->arena, a));
    double bins = (double)dsmc->cell_count * (double)settings->ensembles;
    if (bins >= INT32_MAX)
        return BAD_CASE(grid->node, "cells", "cells times ensembles is %.3g; the most is 2.1e9",
                        bins);
    dsmc->world.grid.dimensions = dimensions;
    dsmc->world.grid.cell_count = (int)dsmc->cell_count;
    share_members(dsmc, run->ranks);
    return OK;
}

void dsmc_cell_box(const Dsmc *dsmc, size_t cell, double low[3], double width[3]) {
    uint32_t rest = (uint32_t)cell;
    for (int a = 0; a < 3; a++) {
        uint32_t cells = (uint32_t)dsmc->world.grid.axis[a].cells;
        const double *edge = &dsmc->edges[a][rest % cells];
        low[a] = edge[0], width[a] = edge[1] - edge[0];
        rest /= cells;
    }
}

double dsmc_open_volume(const Dsmc *dsmc, size_t cell) {
    double low[3], width[3];
    dsmc_cell_box(dsmc, cell, low, width);
    return width[0] * width[1] * width[2] * (dsmc->open_shares ? dsmc->open_shares[cell] : 1);
}
