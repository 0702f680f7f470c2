// The solids of a case as bodies that molecules can meet, and the elements of every surface.
#pragma once

#include "models/dsmc/conditions.h"

// A solid of the case, and the bodies that make it up.
typedef struct {
    DsmcElements elements;
    int first_body, body_count, first_edge, edge_count;
} DsmcSolid;

// All in host memory.
typedef struct {
    DsmcSolid *items; // as in the case
    size_t count;
    ShapeSet shapes; // of all but the meshes
    DsmcGeometry geometry;
    size_t edge_count, vertex_count, facet_count, node_count; // in the geometry's arrays
    int first_element[DSMC_SIDE_COUNT];                       // of each side that is a wall
    size_t site_count; // of the tallies: the surfaces, then all their elements
} DsmcSolids;

// It also gives each solid's spin and pivot to its surface in `conditions`.
Status dsmc_solids_read(Arena *arena, const DsmcSettings *settings, DsmcConditions *conditions,
                        DsmcSolids *solids);
// A shape that only tells its inside from its outside. It fills the geometry and its counts.
Status dsmc_region_read(Arena *arena, const DsmcSettings *settings, const DsmcGrid *grid,
                        const DsmcRegionSettings *region, DsmcSolids *shape);
// A copy of the geometry in the device's memory.
DsmcGeometry dsmc_solids_upload(const DsmcSolids *solids, Device *device);
