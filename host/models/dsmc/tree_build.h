// Builds the trees of kernels/dsmc/tree.h.
#pragma once

#include "base/arena.h"
#include "dsmc/tree.h"

// Several trees in one array. Starts as {.arena = arena}.
typedef struct {
    Arena *arena;
    TreeNode *nodes;
    size_t count;
} Forest;

// Adds a tree of at least one leaf. It reorders the leaves.
Status forest_add(Forest *forest, TreeNode *leaves, size_t count, TreeWalk *tree);

static inline Bounds bounds_union(Bounds a, Bounds b) {
    return (Bounds){bounds_between(a.low, b.low).low, bounds_between(a.high, b.high).high};
}
