// Meshes as bodies of exact facets.
#pragma once

#include "dsmc/body.h"
#include "geo/shapes.h"
#include "models/dsmc/tree_build.h"

// What the solids of a case are built into.
typedef struct {
    Arena *arena;
    DsmcBvhStore bvh;
    DsmcBody *bodies;
    DsmcFacet *facets;
    size_t body_count, facet_count;
} DsmcGeometryStore;

// Appends a facet for each triangle, in the file's order, and a body for each connected part. A
// closed part is solid; any other is a sheet. `frame` gives the origin and the unit.
Status dsmc_add_mesh(DsmcGeometryStore *store, const MeshSettings *settings, const ShapeSet *frame);

// The part of a facet that lies in a box.
typedef struct {
    int count;
    double at[9][3];
} DsmcFacetPart;

DsmcFacetPart dsmc_facet_clip(const DsmcFacet *facet, const double low[3], const double high[3]);
// Twice the area of a triangle, along its normal. Returns its length.
double dsmc_triangle_normal(const double *a, const double *b, const double *c, double normal[3]);
