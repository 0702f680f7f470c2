// Between the cells' winds and the nodes' potential: the right-hand side of the Poisson problem,
// and the correction that its solution gives. Both follow from the energy in mesh.h.
#include "wind/guess.h"

// A column and its four neighbours. At an edge of the grid, the neighbour is the column itself.
typedef struct {
    size_t column, cell, node;
    size_t columns[SIDE_COUNT], cells[SIDE_COUNT], nodes[SIDE_COUNT];
    bool is_edge[SIDE_COUNT];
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
    cross.squeeze = 1.0f - ground / grid->top;
    UNROLL for (int side = 0; side < SIDE_COUNT; side++) {
        int ni = clampi(i + side_east(side), 0, grid->nx - 1);
        int nj = clampi(j + side_north(side), 0, grid->ny - 1);
        cross.is_edge[side] = ni == i && nj == j;
        cross.columns[side] = (size_t)nj * (size_t)grid->nx + (size_t)ni;
        cross.cells[side] = cell_index(grid, ni, nj, 0);
        cross.nodes[side] = mesh_node(&args->mesh, ni, nj);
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
        MeshLayer shape = args->mesh.layers[layer];
        outflow *= 0.25f * grid->spacing * shape.half_thickness;
        lift *= 0.25f * grid->spacing * shape.tilt;
        *node = from_below + outflow - lift;
        from_below = outflow + lift;
    }
    *node = args->mesh.levels > grid->nz ? from_below : 0.0f;
}
DEFINE_KERNEL(wind_imbalance, CellArgs, imbalance_column)

DEVICE_FN float potential_rise(const CellArgs *args, size_t from, size_t to) {
    return (args->high[to] - args->high[from]) + (args->low[to] - args->low[from]);
}

// From the column to a neighbour. An open edge is at zero, half as far away.
DEVICE_FN float rise_to_side(const CellArgs *args, const Cross *cross, int side, size_t up) {
    if (cross->is_edge[side] && !(args->closed_y && side_north(side)))
        return -2.0f * args->high[cross->node + up];
    return potential_rise(args, cross->node + up, cross->nodes[side] + up);
}

// A cell's wind is the mean of those through its faces.
DEVICE_FN void correct_column(const CellArgs *args, size_t column) {
    const WindGrid *grid = &args->grid;
    Cross cross = cross_at(args, column);
    size_t pitch = (size_t)args->mesh.pitch;
    float below[SIDE_COUNT], stretches[SIDE_COUNT], stretch = 1.0f / cross.squeeze;
    UNROLL for (int side = 0; side < SIDE_COUNT; side++) {
        below[side] = rise_to_side(args, &cross, side, 0);
        stretches[side] = 1.0f / cross.squeezes[side];
    }
    for (int layer = 0; layer < grid->nz; layer++) {
        MeshLayer shape = args->mesh.layers[layer];
        size_t up = (size_t)layer * pitch;
        Float4 *cell = args->cells + cross.cell + (size_t)layer * (size_t)grid->nx;
        Float4 guess = *cell;
        float step = potential_rise(args, cross.node + up, cross.node + up + pitch);
        float gradient = step * stretch * shape.inverse_thickness; // along z
        float out[SIDE_COUNT], ground_rate = 0.0f;
        UNROLL for (int side = 0; side < SIDE_COUNT; side++) {
            float above = rise_to_side(args, &cross, side, up + pitch);
            float beside = (step + above - below[side]) * stretches[side] * shape.inverse_thickness;
            float across =
                below[side] + above - cross.rises[side] * shape.tilt * (gradient + beside);
            out[side] = face_is_open(grid, &cross, side, layer)
                            ? outwards(guess, side) + 0.5f * grid->inverse_spacing * across
                            : 0.0f;
            ground_rate += 0.5f * grid->inverse_spacing * cross.rises[side] * out[side];
            below[side] = above;
        }
        size_t plane = (size_t)layer * (size_t)grid->nx * (size_t)grid->ny;
        float w = grid->solid && grid->solid[plane + column] ? 0.0f : shape.weight * gradient;
        *cell = vec4(vec3(0.5f * (out[SIDE_EAST] - out[SIDE_WEST]),
                          0.5f * (out[SIDE_NORTH] - out[SIDE_SOUTH]), w - ground_rate),
                     w);
    }
}
DEFINE_KERNEL(wind_correct, CellArgs, correct_column)
