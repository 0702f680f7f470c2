// Obstacles: from the case's shapes and pictures to a plane of solid sites.
#pragma once

#include "lattice/measure.h"
#include "models/lattice/picture.h"
#include "models/lattice/settings.h"

typedef struct {
    const LatticeObstacleSettings *settings;
    ShapeSet shapes;
    LatticeBitmap picture;
    size_t first_link, end_link; // if it has a name
} LatticeObstacle;

// All in host memory, for this rank's grid. Where obstacles overlap, a site belongs to the first.
typedef struct {
    LatticeObstacle *obstacles;
    size_t count;
    uint64_t *sites;     // NULL if there is no obstacle
    uint8_t *near_solid; // as in LatticeStepArgs
    LatticeSolidLinks *links;
    size_t link_count; // from its own rows
    bool any_named;
} LatticeSolids;

Status lattice_read_solids(Arena *arena, const LatticeSettings *settings, LatticeSolids *solids);
Status lattice_place_solids(Arena *arena, Ranks *ranks, const LatticeGrid *grid,
                            LatticeSolids *solids);

// Sets the sites that lie in any of the shapes, and says whether there was one. `plane` may be
// NULL, to ask only that.
bool lattice_draw_shapes(const LatticeGrid *grid, const ShapeSet *shapes, uint64_t *plane);
// Makes `*found` true if it is on any rank.
Status lattice_on_any_rank(Ranks *ranks, bool *found);
