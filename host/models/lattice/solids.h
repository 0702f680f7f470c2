// Obstacles: from the case's shapes and pictures to a plane of solid sites.
#pragma once

#include "lattice/measure.h"
#include "models/lattice/picture.h"
#include "models/lattice/settings.h"

typedef struct {
    const ObstacleSettings *settings;
    ShapeSet shapes;
    Silhouette picture;
    size_t first_link, end_link; // if it has a name
} Obstacle;

// All in host memory, for this rank's grid. Where obstacles overlap, a site belongs to the first.
typedef struct {
    Obstacle *obstacles;
    size_t count;
    uint64_t *sites;     // NULL if there is no obstacle
    uint8_t *near_solid; // as in StepArgs
    SolidLinks *links;
    size_t link_count; // from its own rows
    bool any_named;
} Solids;

Status lattice_read_solids(Arena *arena, const LatticeSettings *settings, Solids *solids);
Status lattice_place_solids(Arena *arena, Ranks *ranks, const LatticeGrid *grid, Solids *solids);

// Sets the sites that lie in any of the shapes, and says whether there was one. `plane` may be
// NULL, to ask only that.
bool lattice_draw_shapes(const LatticeGrid *grid, const ShapeSet *shapes, uint64_t *plane);
// Makes `*found` true if it is on any rank.
Status lattice_on_any_rank(Ranks *ranks, bool *found);
