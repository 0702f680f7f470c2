// All that a molecule can meet in flight, and the tallies that it leaves there.
#pragma once

#include "dsmc/body.h"

typedef enum {
    DSMC_SIDE_PERIODIC,
    DSMC_SIDE_SYMMETRY,
    DSMC_SIDE_VACUUM,
    DSMC_SIDE_RESERVOIR,
    DSMC_SIDE_WALL
} DsmcSideKind;

// A wall's temperature is linear between knots, and level beyond them.
typedef struct {
    float at, temperature;
} DsmcWallKnot;

typedef struct {
    Float3 velocity;
    float spin; // about the upright line through `centre`
    Vertex centre;
    float accommodation;
    int axis, first_knot, knot_count;
} DsmcWall;

// A surface's number is also the site of its totals: the heat into a body and the force on it, or
// the energy and mass that enter by an open side. The sites of elements follow.
enum {
    DSMC_TALLY_ENERGY,
    DSMC_TALLY_PRESSURE,
    DSMC_TALLY_SHEAR,
    DSMC_TALLY_CROSS_SHEAR,
    DSMC_TALLY_COUNT
};
enum { DSMC_TALLY_FORCE = 1, DSMC_TALLY_MASS = 1 };

typedef struct {
    DsmcCellGrid grid;
    DsmcSideKind sides[DSMC_SIDE_COUNT];
    int first_element[DSMC_SIDE_COUNT]; // a wall has one for each cell along it
    DsmcGeometry solids;
    const DsmcWall *walls; // by surface
    const DsmcWallKnot *knots;
    const float *clearance; // by cell: no solid is nearer to any point of it. NULL without solids.
    DsmcSpecies species[DSMC_MAX_SPECIES];
    Float3 acceleration;
    int64_t *tallies; // [tally][member][site]
    size_t site_count;
    uint64_t seed;
    uint32_t step;
    float time_step;
} DsmcWorld;

DEVICE_FN uint32_t world_bin(const DsmcWorld *world, const DsmcMolecule *molecule) {
    const DsmcCellGrid *grid = &world->grid;
    return (uint32_t)((molecule->member - grid->first_member) * grid->cell_count +
                      grid_cell(grid, molecule->at));
}
