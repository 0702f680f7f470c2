// All that a molecule can meet in flight, and the tallies that it leaves there.
#pragma once

#include "dsmc/body.h"

typedef enum {
    DSMC_SIDE_PERIODIC,
    DSMC_SIDE_SYMMETRY,
    DSMC_SIDE_VACUUM,
    DSMC_SIDE_RESERVOIR,
    DSMC_SIDE_PRESSURE,
    DSMC_SIDE_WALL
} DsmcSideKind;

SHARED_FN bool side_is_open(DsmcSideKind kind) {
    return kind >= DSMC_SIDE_VACUUM && kind <= DSMC_SIDE_PRESSURE;
}

// A wall's temperature is linear between knots, and level beyond them.
typedef struct {
    float at, temperature;
} DsmcWallKnot;

typedef struct {
    Float3 velocity;
    float spin; // about the upright line through `centre`, or else about the axis of symmetry
    Vertex centre;
    Float3 pivot; // of the torque
    float accommodation, energy_accommodation;
    float sticking;
    uint32_t sticky_species; // a bit for each
    int axis, first_knot, knot_count;
} DsmcWall;

// A surface's number is also the site of its totals: the heat into a body and the force on it, or
// the energy and mass that enter by an open side. The sites of elements follow.
enum {
    DSMC_TALLY_ENERGY,
    DSMC_TALLY_PRESSURE,
    DSMC_TALLY_SHEAR,
    DSMC_TALLY_CROSS_SHEAR,
    DSMC_TALLY_DEPOSIT, // left out unless some wall emits or absorbs
    DSMC_TALLY_COUNT
};
enum { DSMC_TALLY_FORCE = 1, DSMC_TALLY_MASS = 1 };

// More totals of each surface: the torque on a body or the momentum that leaves by an open side,
// and then the mass of each species of a mixture that enters by a side or stays on a wall.
enum { DSMC_FLOW_TORQUE = 0, DSMC_FLOW_THRUST = 0, DSMC_FLOW_SPECIES = 3 };

typedef struct {
    DsmcCellGrid grid;
    DsmcSideKind sides[DSMC_SIDE_COUNT];
    int first_element[DSMC_SIDE_COUNT]; // a wall has one for each cell along it
    DsmcGeometry solids;
    const DsmcWall *walls; // by surface
    const DsmcWallKnot *knots;
    const float *clearance; // by cell: no solid is nearer to any point of it. NULL without solids.
    DsmcSpecies species[DSMC_MAX_SPECIES];
    int species_count;
    const float *weights; // by bin; NULL without radial weights
    Float3 acceleration;
    int64_t *tallies; // [tally][member][site]
    int64_t *flows;   // [flow][member][surface]
    size_t site_count, surface_count;
    uint64_t seed;
    uint32_t step;
    float time_step;
} DsmcWorld;

DEVICE_FN uint32_t world_bin(const DsmcWorld *world, const DsmcMolecule *molecule) {
    const DsmcCellGrid *grid = &world->grid;
    return (uint32_t)((molecule->member - grid->first_member) * grid->cell_count +
                      grid_cell(grid, molecule->at));
}
