// The triangles of a mesh: when a path meets one, and whether a point is inside a closed part.
#pragma once

#include "dsmc/tree.h"

#define DSMC_SKIN 4e-7f // a few roundings of a position: surfaces are this thick

// A plane is a unit normal n and n . x on it.
typedef struct {
    Float4 plane;
    Float4 rims[3]; // upright on the edges, facing out
    Float3 corner[3];
} DsmcFacet;

SHARED_FN float above_plane(Float4 plane, Float3 at) { return dot3(xyz(plane), at) - plane.w; }

// When a path that heads for the facet's plane first comes within DSMC_SKIN of the facet, from
// either face; `latest` if that is no sooner. The margins overlap those of its neighbours, so
// nothing slips between two, and no molecule stops so near the plane that rounding could take it
// through.
SHARED_FN float facet_time(const DsmcFacet *facet, Float3 at, Float3 v, float latest) {
    float gap = above_plane(facet->plane, at), closing = dot3(xyz(facet->plane), v);
    if (gap == 0.0f || closing == 0.0f || (gap > 0.0f) == (closing > 0.0f))
        return latest;
    float first = maxf(fabsf(gap) - DSMC_SKIN, 0.0f) / fabsf(closing), last = fabsf(gap / closing);
    for (int k = 0; k < 3 && first < latest; k++) {
        float outside = above_plane(facet->rims[k], at) - DSMC_SKIN;
        float leaving = dot3(xyz(facet->rims[k]), v);
        if (leaving < 0.0f)
            first = maxf(first, -outside / leaving);
        else if (leaving > 0.0f)
            last = minf(last, -outside / leaving);
        else if (outside > 0.0f)
            return latest;
    }
    return first <= last ? minf(first, latest) : latest;
}

// Seen along x, whether an edge passes the point on the side of higher y. Both facets of the edge
// get the same answer: its ends are put in order, and there is no sum to be fused with a product.
SHARED_FN bool edge_passes(Float3 a, Float3 b, Float3 at) {
    Float3 low = a.z < b.z ? a : b, high = a.z < b.z ? b : a;
    return low.z <= at.z && at.z < high.z &&
           (at.y - low.y) * (high.z - low.z) < (at.z - low.z) * (high.y - low.y);
}

// Whether a ray from the point towards higher x passes through the facet.
SHARED_FN bool facet_is_ahead(const DsmcFacet *facet, Float3 at) {
    Float3 a = facet->corner[0], b = facet->corner[1], c = facet->corner[2];
    if ((edge_passes(a, b, at) ^ edge_passes(b, c, at)) == edge_passes(c, a, at))
        return false;
    if (at.x < minf(a.x, minf(b.x, c.x)))
        return true;
    return at.x < maxf(a.x, maxf(b.x, c.x)) &&
           (above_plane(facet->plane, at) < 0.0f) == (facet->plane.x > 0.0f);
}

// By the parity of the facets ahead, so they may face either way.
SHARED_FN bool facets_enclose(const DsmcFacet *facets, const DsmcBvhNode *nodes, DsmcBvhWalk walk,
                              Float3 at) {
    const DsmcBounds ray = {at, vec3(INFINITY, at.y, at.z)};
    bool inside = false;
    for (int f; (f = bvh_next(nodes, &walk, ray)) >= 0;)
        inside ^= facet_is_ahead(&facets[f], at);
    return inside;
}
