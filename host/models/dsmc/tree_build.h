// Builds the trees of kernels/dsmc/tree.h.
#pragma once

#include "base/arena.h"
#include "dsmc/tree.h"

// Several trees in one array. Starts as {.arena = arena}.
typedef struct {
    Arena *arena;
    DsmcBvhNode *nodes;
    size_t count;
} DsmcBvhStore;

// Adds a tree of at least one leaf. It reorders the leaves.
Status dsmc_bvh_add(DsmcBvhStore *bvh, DsmcBvhNode *leaves, size_t count, DsmcBvhWalk *tree);

static inline DsmcBounds bounds_union(DsmcBounds a, DsmcBounds b) {
    return (DsmcBounds){bounds_between(a.low, b.low).low, bounds_between(a.high, b.high).high};
}
