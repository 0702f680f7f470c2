#include "models/dsmc/tree_build.h"

// Of the part near the domain, which lies from 0 to 1: a box may have no bottom or top.
static float middle_of(const TreeNode *leaf, int axis) {
    return clampf(component(leaf->bounds.low, axis), -1, 2) / 2 +
           clampf(component(leaf->bounds.high, axis), -1, 2) / 2;
}

// Moves the leaves below the middle of their longest spread to the front, and counts them. That
// halves a float's range at worst, so the tree's depth is bounded. Leaves at one place are halved.
static size_t split(TreeNode *leaves, size_t count) {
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
        TreeNode leaf = leaves[k];
        leaves[k] = leaves[below];
        leaves[below++] = leaf;
    }
    return below > 0 ? below : count / 2;
}

static Status add_node(Forest *forest, TreeNode *leaves, size_t count) {
    size_t own = forest->count;
    TRY_APPEND(forest->arena, forest->nodes, forest->count, leaves[0]);
    if (count > 1) {
        size_t below = split(leaves, count);
        TRY(add_node(forest, leaves, below));
        size_t second = forest->count;
        TRY(add_node(forest, leaves + below, count - below));
        forest->nodes[own] = (TreeNode){
            bounds_union(forest->nodes[own + 1].bounds, forest->nodes[second].bounds), .item = -1};
    }
    forest->nodes[own].after = (int)forest->count;
    return OK;
}

Status forest_add(Forest *forest, TreeNode *leaves, size_t count, TreeWalk *tree) {
    if (forest->count + 2 * count > INT32_MAX)
        return BAD_INPUT("the solids have over a billion parts");
    tree->next = (int)forest->count;
    TRY(add_node(forest, leaves, count));
    tree->end = (int)forest->count;
    return OK;
}
