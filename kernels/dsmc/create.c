// New molecules: the initial gas, and those that enter from a reservoir.
//
// The initial gas is uniform in the open part of each cell, with Maxwellian velocities. A molecule
// from a reservoir has the velocity of the flux through the side, starts at a uniform place on it,
// and flies for a uniform share of the step (Muramatsu 1994, equations 2.14, 2.18 and 2.19).
#include "dsmc/flight.h"
#include "dsmc/kernels.h"

enum { MAX_PLACINGS = 10000 }; // in a cut cell; beyond that, its gas is too thin a sliver to fill

DEVICE_FN uint32_t group_of_slot(const uint32_t *starts, uint32_t group_count, size_t slot) {
    uint32_t low = 0, high = group_count;
    while (high - low > 1) {
        uint32_t middle = low + (high - low) / 2;
        if (starts[middle] <= slot)
            low = middle;
        else
            high = middle;
    }
    return low;
}

DEVICE_FN float within_cell(DsmcCellAxis axis, int cell, float uniform) {
    float low = axis_edge(axis, cell);
    return low + uniform * (axis_edge(axis, cell + 1) - low);
}

DEVICE_FN Float3 place_in_cell(const DsmcWorld *world, int cell, DsmcRandomStream *random) {
    const DsmcCellAxis *axis = world->grid.axis;
    int row = cell / axis[0].cells;
    for (int placings = 0; placings < MAX_PLACINGS; placings++) {
        Float4 u = stream_next(random);
        Float3 at = grid_clamp(&world->grid, vec3(within_cell(axis[0], cell % axis[0].cells, u.x),
                                                  within_cell(axis[1], row % axis[1].cells, u.y),
                                                  within_cell(axis[2], row / axis[1].cells, u.z)));
        if (solid_at(&world->solids, at) < 0)
            return at;
    }
    return vec3(DSMC_DEPARTED, 0.0f, 0.0f);
}

// Two molecules may draw the same key, but so seldom meet walls in the same step that it is
// harmless.
DEVICE_FN uint32_t new_key(DsmcRandomStream *random) {
    return random_bits(random->seed, random->item, random->step, random->draw++).word[0];
}

DEVICE_FN void fill_molecule(const DsmcFillArgs *args, size_t i) {
    const DsmcWorld *world = &args->world;
    const uint32_t golden_ratio = 0x9e3779b9u; // its multiples give the species exact shares
    const uint32_t cells = (uint32_t)world->grid.cell_count;
    uint32_t bin = group_of_slot(args->starts, args->bin_count, i);
    uint32_t item = (uint32_t)i - args->starts[bin - bin % cells];
    DsmcMolecule molecule;
    molecule.member = world->grid.first_member + (int)(bin / cells);
    DsmcRandomStream random = {world->seed, member_item(molecule.member, item), 0, DSMC_DRAW_FILL};
    molecule.key = args->molecules.column[DSMC_COLUMN_KEY] ? new_key(&random) : 0;
    uint32_t turn = (uint32_t)molecule.member * args->starts[cells] + item;
    molecule.species = choose_species(&args->gas, random_uniform(turn * golden_ratio));
    molecule.at = place_in_cell(world, (int)(bin % cells), &random);

    DsmcSpecies species = world->species[molecule.species];
    Float4 u = stream_next(&random);
    thermalise(&molecule, species, args->gas.temperature, side_frame(0),
               rayleigh(u.x) * random_cosine(u.y), xyz(stream_next(&random)));
    molecule.rotation = rotational_energy(species, args->rotational_temperature, u.z);
    molecule.velocity = add3(molecule.velocity, args->gas.velocity);
    molecule_store(&args->molecules, i, &molecule);
}
DEFINE_KERNEL(dsmc_fill, DsmcFillArgs, fill_molecule)

DEVICE_FN Float3 place_on_side(const DsmcCellGrid *grid, int side, float along, float across) {
    Float3 at = scale3(unit_vector(side / 2), side % 2 ? grid->axis[side / 2].length : 0.0f);
    at =
        add_scaled3(at, unit_vector(side_along(side)), along * grid->axis[side_along(side)].length);
    return add_scaled3(at, unit_vector(side_across(side)),
                       across * grid->axis[side_across(side)].length);
}

DEVICE_FN void enter_molecule(const DsmcEnterArgs *args, size_t item) {
    const DsmcWorld *world = &args->world;
    size_t i = args->first + item;
    const uint32_t members = (uint32_t)world->grid.members;
    uint32_t own = group_of_slot(args->starts, members, item);
    uint32_t before = members > 1 ? args->starts[own] : 0;
    DsmcMolecule molecule;
    molecule.member = world->grid.first_member + (int)own;
    DsmcRandomStream random = {world->seed, member_item(molecule.member, (uint32_t)item - before),
                               world->step,
                               (uint32_t)(DSMC_DRAW_ENTER + args->side * DSMC_DRAWS_EACH_SIDE)};
    DsmcSurfaceFrame frame = side_frame(args->side);
    Float4 u = stream_next(&random), thermal = stream_next(&random);
    molecule.key = args->molecules.column[DSMC_COLUMN_KEY] ? new_key(&random) : 0;
    molecule.species = choose_species(&args->gas, u.y);
    molecule.at = place_on_side(&world->grid, args->side, u.z, u.w);

    DsmcSpecies species = world->species[molecule.species];
    float inward = dot3(args->gas.velocity, frame.normal);
    float drift = inward / most_probable_speed(species, args->gas.temperature);
    thermalise(&molecule, species, args->gas.temperature, frame, crossing_speed(drift, &random),
               xyz(thermal));
    molecule.velocity =
        add3(molecule.velocity, add_scaled3(args->gas.velocity, frame.normal, -inward));

    // Those that a solid blocks are dropped, which leaves the rest of the side its exact flux.
    bool stays = solid_on_side(world, molecule.at, frame.normal) < 0 &&
                 solid_at(&world->solids, molecule.at) < 0;
    if (stays) {
        float time = thermal.w * world->time_step;
        tally_passage(world, args->side, &molecule, 1.0f);
        stays = fly(world, &molecule, time, time, &random);
    }
    args->bins[i] = stays ? world_bin(world, &molecule) : NO_BIN;
    if (!stays)
        molecule.at.x = DSMC_DEPARTED;
    molecule_store(&args->molecules, i, &molecule);
}
DEFINE_KERNEL(dsmc_enter, DsmcEnterArgs, enter_molecule)
