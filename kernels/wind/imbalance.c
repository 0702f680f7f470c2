// The right-hand side of the Poisson problem: what the first guess carries away from each node.
#include "wind/guess.h"

// A column and its four neighbours. At an edge of the grid, the neighbour is the column itself.
typedef struct {
    size_t column, cell, node, cells_ahead, nodes_ahead;
    size_t columns[SIDE_COUNT], cells[SIDE_COUNT];
    float squeeze, squeezes[SIDE_COUNT], rises[SIDE_COUNT];
} Cross;

DEVICE_FN Cross cross_at(const CellArgs *args, size_t column) {
    const WindGrid *grid = &args->grid;
    int j = (int)((uint32_t)column / (uint32_t)grid->nx), i = (int)column - j * grid->nx;
    float ground = grid->ground ? grid->ground[column] : 0.0f;
    Cross cross;
    cross.column = column;
    cross.cell = cell_index(grid, i, j, 0);
    cross.node = mesh_node(&args->mesh, i, j);
    cross.cells_ahead = cells_ahead(grid, i, j + 2);
    cross.nodes_ahead = mesh_row(&args->mesh, i & 1, mini(j + 1, grid->ny - 1)) +
                        (size_t)(i >> 1) * (size_t)(grid->nz + 1);
    cross.squeeze = 1.0f - ground / grid->top;
    UNROLL for (int side = 0; side < SIDE_COUNT; side++) {
        int ni = clampi(i + side_east(side), 0, grid->nx - 1);
        int nj = clampi(j + side_north(side), 0, grid->ny - 1);

        cross.columns[side] = (size_t)nj * (size_t)grid->nx + (size_t)ni;
        cross.cells[side] = cell_index(grid, ni, nj, 0);

        cross.rises[side] = grid->ground ? grid->ground[cross.columns[side]] - ground : 0.0f;
        cross.squeezes[side] = cross.squeeze - cross.rises[side] / grid->top;
    }
    return cross;
}

DEVICE_FN bool face_is_open(const WindGrid *grid, const Cross *cross, int side, int layer) {
    size_t plane = (size_t)layer * (size_t)grid->nx * (size_t)grid->ny;
    return !grid->solid ||
           !(grid->solid[plane + cross->column] | grid->solid[plane + cross->columns[side]]);
}

DEVICE_FN float outwards(Float4 wind, int side) {
    float along = side_east(side) ? wind.x : wind.y;
    return side_east(side) + side_north(side) > 0 ? along : -along;
}

DEVICE_FN void imbalance_column(const CellArgs *args, size_t column) {
    const WindGrid *grid = &args->grid;
    Cross cross = cross_at(args, column);
    float *node = args->imbalance + cross.node, from_below = 0.0f;
    for (int layer = 0; layer < grid->nz; layer++, node += args->mesh.pitch) {
        size_t up = (size_t)layer * (size_t)grid->nx;
        fetch_early(args->cells + cross.cells_ahead + layer);
        fetch_early(args->imbalance + cross.nodes_ahead + layer);
        Float4 own = args->cells[cross.cell + up];
        float outflow = 0.0f, lift = 0.0f;
        UNROLL for (int side = 0; side < SIDE_COUNT; side++) {
            float twice =
                face_is_open(grid, &cross, side, layer)
                    ? outwards(own, side) + outwards(args->cells[cross.cells[side] + up], side)
                    : 0.0f;
            outflow += twice * (cross.squeeze + cross.squeezes[side]);
            lift += twice * cross.rises[side];
        }
        CellLayer shape = args->layers[layer];
        outflow *= 0.125f * grid->spacing * shape.thickness;
        lift *= 0.25f * grid->spacing * shape.tilt;
        *node = from_below + outflow - lift;
        from_below = outflow + lift;
    }
    *node = args->mesh.levels > grid->nz ? from_below : 0.0f;
}
DEFINE_KERNEL(wind_imbalance, CellArgs, imbalance_column)
