// A bounding volume hierarchy (BVH), stored depth first so that a walk needs no stack.
#pragma once

#include "device/portable.h"

typedef struct {
    Float3 low, high;
} DsmcBounds;

typedef struct __attribute__((aligned(16))) {
    DsmcBounds bounds;
    int item;  // of a leaf; -1 for a branch
    int after; // the first node that is not under this one
} DsmcBvhNode;

// The nodes of a tree, or those that a walk has yet to see.
typedef struct {
    int next, end;
} DsmcBvhWalk;

SHARED_FN DsmcBounds bounds_between(Float3 a, Float3 b) {
    DsmcBounds bounds = {min3(a, b), max3(a, b)};
    return bounds;
}

SHARED_FN DsmcBounds bounds_widened(DsmcBounds bounds, float margin) {
    Float3 all = vec3(margin, margin, margin);
    DsmcBounds wider = {sub3(bounds.low, all), add3(bounds.high, all)};
    return wider;
}

SHARED_FN bool bounds_overlap(DsmcBounds a, DsmcBounds b) {
    return (a.low.x <= b.high.x) & (a.low.y <= b.high.y) & (a.low.z <= b.high.z) &
           (b.low.x <= a.high.x) & (b.low.y <= a.high.y) & (b.low.z <= a.high.z);
}

// The next item whose box overlaps `region`; -1 after the last. The region may shrink on the way.
SHARED_FN int bvh_next(const DsmcBvhNode *nodes, DsmcBvhWalk *walk, DsmcBounds region) {
    while (walk->next < walk->end) {
        DsmcBvhNode node = nodes[walk->next];
        bool overlaps = bounds_overlap(node.bounds, region);
        walk->next = overlaps ? walk->next + 1 : node.after;
        if (overlaps && node.item >= 0)
            return node.item;
    }
    return -1;
}
