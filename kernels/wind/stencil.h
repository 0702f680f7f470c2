// The links of a column of nodes (mesh.h), layer by layer, for a bundle of LANE_COUNT columns.
#pragma once

#include "device/lanes.h"
#include "wind/mesh.h"

typedef struct {
    size_t node, sides[SIDE_COUNT]; // on the ground
    const float *coefficients;
    size_t own_ahead, other_ahead; // this bundle's part of the next rows that will be needed
} Bundle;

// `item` counts the columns of one colour.
DEVICE_FN Bundle bundle_at(const Mesh *mesh, int colour, size_t item) {
    int j = (int)((uint32_t)item / (uint32_t)mesh->pitch);
    size_t along = item - (size_t)j * (size_t)mesh->pitch;
    Bundle bundle;
    bundle.node = mesh_row(mesh, colour, j) + along;
    bundle.sides[SIDE_EAST] = mesh_row(mesh, !colour, j) + along + (size_t)((j + colour) & 1);
    bundle.sides[SIDE_WEST] = bundle.sides[SIDE_EAST] - 1;
    bundle.sides[SIDE_SOUTH] = mesh_row(mesh, !colour, maxi(j - 1, 0)) + along;
    bundle.sides[SIDE_NORTH] = mesh_row(mesh, !colour, mini(j + 1, mesh->ny - 1)) + along;
    bundle.coefficients =
        mesh->columns + along +
        (size_t)(colour * mesh->ny + j) * COLUMN_COEFFICIENTS * (size_t)mesh->pitch;
    size_t part = along * (size_t)(mesh->nz + 1);
    bundle.own_ahead = mesh_row(mesh, colour, mini(j + 1, mesh->ny - 1)) + part;
    bundle.other_ahead = mesh_row(mesh, !colour, mini(j + 2, mesh->ny - 1)) + part;
    return bundle;
}

DEVICE_FN void fetch_ahead(const float *part, int level) { fetch_early(part + level * LANE_COUNT); }

// A column's coefficients in one layer, and their sums over the sides.
typedef struct {
    Lanes level[SIDE_COUNT], slope[SIDE_COUNT];
    Lanes level_sum, slope_sum, bend, leak, area;
} Links;

DEVICE_FN Lanes air_share(const uint8_t *first) {
    Lanes share = lanes_of(0.0f);
    UNROLL for (int lane = 0; lane < LANE_COUNT; lane++) { LANE(share, lane) = (float)first[lane]; }
    return share * (1.0f / (float)SOLID_FREE);
}

// Without solids they are the same in every layer. `up` is the layer times the pitch.
DEVICE_FN Links links_at(const Mesh *mesh, const Bundle *bundle, size_t up, bool solids) {
    const float *first = bundle->coefficients;
    Lanes air = solids ? air_share(mesh->air + bundle->node + up) : lanes_of(1.0f);
    Links links;
    links.level_sum = links.slope_sum = links.bend = lanes_of(0.0f);
    links.leak = air * lanes_load(first + COLUMN_LEAK * mesh->pitch);
    links.area = air * lanes_load(first + COLUMN_AREA * mesh->pitch);
    UNROLL for (int side = 0; side < SIDE_COUNT; side++) {
        Lanes open = solids ? lanes_min(air, air_share(mesh->air + bundle->sides[side] + up)) : air;
        links.level[side] = open * lanes_load(first + (COLUMN_LEVEL + side) * mesh->pitch);
        links.slope[side] = open * lanes_load(first + (COLUMN_SLOPE + side) * mesh->pitch);
        links.bend += open * lanes_load(first + (COLUMN_BEND + side) * mesh->pitch);
        links.level_sum += links.level[side];
        links.slope_sum += links.slope[side];
    }
    return links;
}

// The weight of the link between the nodes below and above a layer.
DEVICE_FN Lanes vertical_link(const Links *links, MeshLayer layer) {
    return links->area * layer.area + links->bend * layer.bend;
}

// The neighbours' values at one level, less `own`, weighed by the two kinds of link.
typedef struct {
    Lanes level, slope;
} Pull;

DEVICE_FN Pull pull_at(const Links *links, const Bundle *bundle, const float *level, Lanes own) {
    Pull pull = {lanes_of(0.0f), lanes_of(0.0f)};
    UNROLL for (int side = 0; side < SIDE_COUNT; side++) {
        Lanes value = lanes_load(level + bundle->sides[side]) - own;
        pull.level = side ? pull.level + links->level[side] * value : links->level[side] * value;
        pull.slope = side ? pull.slope + links->slope[side] * value : links->slope[side] * value;
    }
    return pull;
}

// What a layer's links to the other columns bring to the node below it, and to the one above.
DEVICE_FN Lanes pull_on_lower(MeshLayer layer, Pull lower, Pull upper) {
    return layer.level * lower.level - layer.slope * upper.slope;
}
DEVICE_FN Lanes pull_on_upper(MeshLayer layer, Pull lower, Pull upper) {
    return layer.level * upper.level + layer.slope * lower.slope;
}

// The offset of the level above, which at the top is the top itself.
DEVICE_FN size_t level_above(const Mesh *mesh, int level) {
    return (size_t)mini(level + 1, mesh->nz) * (size_t)mesh->pitch;
}

// Consecutive columns of a row, which alternate between the colours.
DEVICE_FN Lanes load_alternating(const float *first, const float *second) {
    Lanes lanes = lanes_of(0.0f);
    UNROLL for (int lane = 0; lane < LANE_COUNT; lane++) {
        LANE(lanes, lane) = (lane & 1 ? second : first)[lane / 2];
    }
    return lanes;
}
