#include "models/dsmc/tree_build.h"

// Of the part near the domain, which lies from 0 to 1: a box may have no bottom or top.
static float middle_of(const DsmcBvhNode *leaf, int axis) {
    return clampf(component(leaf->bounds.low, axis), -1, 2) / 2 +
           clampf(component(leaf->bounds.high, axis), -1, 2) / 2;
}

// Moves the leaves below the middle of their longest spread to the front, and counts them. That
// halves a float's range at worst, so the tree's depth is bounded. Leaves at one place are halved.
static size_t split(DsmcBvhNode *leaves, size_t count) {
    int axis = 0;
    float longest = -1, cut = 0;
    for (int a = 0; a < 3; a++) {
        float low = INFINITY, high = -INFINITY;
        for (size_t k = 0; k < count; k++) {
            low = minf(low, middle_of(&leaves[k], a));
            high = maxf(high, middle_of(&leaves[k], a));
        }
        if (high - low > longest)
            axis = a, longest = high - low, cut = (low + high) / 2;
    }
    size_t below = 0;
    for (size_t k = 0; k < count; k++) {
        if (middle_of(&leaves[k], axis) >= cut)
            continue;
        DsmcBvhNode leaf = leaves[k];
        leaves[k] = leaves[below];
        leaves[below++] = leaf;
    }
    return below > 0 ? below : count / 2;
}

static Status add_node(DsmcBvhStore *bvh, DsmcBvhNode *leaves, size_t count) {
    size_t own = bvh->count;
    TRY_APPEND(bvh->arena, bvh->nodes, bvh->count, leaves[0]);
    if (count > 1) {
        size_t below = split(leaves, count);
        TRY(add_node(bvh, leaves, below));
        size_t second = bvh->count;
        TRY(add_node(bvh, leaves + below, count - below));
        bvh->nodes[own] = (DsmcBvhNode){
            bounds_union(bvh->nodes[own + 1].bounds, bvh->nodes[second].bounds), .item = -1};
    }
    bvh->nodes[own].after = (int)bvh->count;
    return OK;
}

Status dsmc_bvh_add(DsmcBvhStore *bvh, DsmcBvhNode *leaves, size_t count, DsmcBvhWalk *tree) {
    if (bvh->count + 2 * count > INT32_MAX)
        return BAD_INPUT("the solids have over a billion parts");
    tree->next = (int)bvh->count;
    TRY(add_node(bvh, leaves, count));
    tree->end = (int)bvh->count;
    return OK;
}
