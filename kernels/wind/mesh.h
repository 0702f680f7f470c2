// The Poisson problem of the adjustment, on the grid or on one of its coarser copies.
//
// The potential lives on nodes: at the centres of the columns, on the limits of the layers, from
// the ground to the top. The equations are the derivatives of the energy
//
//     1/2 sum of volume mobility ((dp/dx)^2 + (dp/dy)^2 + weight (dp/dz)^2),
//
// with dp/dx at constant z taken in each corner of each cell. So the matrix is symmetric and
// positive definite on any slope, and the ground and solids are closed without further terms. It
// links a node to those above and below it, and to three in each of the four neighbouring columns.
//
// Columns are red or black like a chessboard, and each colour is stored by itself, as
// [row][level][pitch], so that neighbouring items are neighbours in memory.
#pragma once

#include "device/kernel.h"

enum { RED, BLACK };
enum { SIDE_WEST, SIDE_EAST, SIDE_SOUTH, SIDE_NORTH, SIDE_COUNT };
SHARED_FN int side_east(int side) { return (side == SIDE_EAST) - (side == SIDE_WEST); }
SHARED_FN int side_north(int side) { return (side == SIDE_NORTH) - (side == SIDE_SOUTH); }

// Arrays have MESH_MARGIN spare items around each colour, which edge columns read and weigh by 0.
enum { MESH_MARGIN = 16, MOST_LAYERS = 1023, SOLID_FREE = 255 };

// A column's coefficients. With s the face's length over the distance between the centres, J the
// depth of the air over that at the lowest ground, and G the rise of the ground to the neighbour:
enum {
    COLUMN_LEVEL = 0,             // s J, for each side
    COLUMN_SLOPE = SIDE_COUNT,    // s G / 2
    COLUMN_BEND = 2 * SIDE_COUNT, // s G^2 / (2 J)
    COLUMN_LEAK = 3 * SIDE_COUNT, // the sum of s J over open edges of the grid
    COLUMN_AREA,                  // area / J
    COLUMN_COEFFICIENTS
};

// A layer's factors on those coefficients. With t its thickness, m its mobility, and d the share of
// the ground's slope that is left at its height:
typedef struct __attribute__((aligned(16))) {
    float level; // m t / 2, for the leak too
    float slope; // m d
    float bend;  // m d^2 / t
    float area;  // m weight / t
} MeshLayer;

typedef struct {
    int nx, ny, nz;
    int levels;              // that are unknown: nz under an open top, else nz + 1
    int pitch;               // half of nx, rounded up to a multiple of 8
    const float *columns;    // [colour][row][COLUMN_COEFFICIENTS][pitch]
    const MeshLayer *layers; // [nz + 1]; the last is all zeros
    const uint8_t *air;      // at each node, for the cell above it, up to SOLID_FREE; may be NULL
} Mesh;

SHARED_FN size_t mesh_row_size(const Mesh *mesh) {
    return (size_t)(mesh->nz + 1) * (size_t)mesh->pitch;
}
SHARED_FN size_t mesh_colour_size(const Mesh *mesh) {
    return (size_t)mesh->ny * mesh_row_size(mesh) + MESH_MARGIN;
}
SHARED_FN size_t mesh_size(const Mesh *mesh) { return MESH_MARGIN + 2 * mesh_colour_size(mesh); }
// The items of a kernel over the columns of one colour.
SHARED_FN size_t mesh_items(const Mesh *mesh) { return (size_t)mesh->ny * (size_t)mesh->pitch; }

SHARED_FN size_t mesh_row(const Mesh *mesh, int colour, int j) {
    return MESH_MARGIN + (size_t)colour * mesh_colour_size(mesh) + (size_t)j * mesh_row_size(mesh);
}
// The node on the ground; those above follow at steps of `pitch`.
SHARED_FN size_t mesh_node(const Mesh *mesh, int i, int j) {
    return (size_t)((ptrdiff_t)mesh_row(mesh, (i + j) & 1, j) + (i >> 1));
}

// A processor does not foresee the strides up a column. So the columns of a row fetch the next row
// between them, in the order of memory.
DEVICE_FN void fetch_early(const void *address) {
#if DEVICE_IS_GPU || defined(KERNEL_SCALAR)
    (void)address;
#else
    __builtin_prefetch(address, 0, 2);
#endif
}
