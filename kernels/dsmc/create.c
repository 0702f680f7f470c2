// New molecules: the initial gas, those that enter by a side, and those that a wall emits.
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

// Even in volume, so along a radius there are more on the outside.
DEVICE_FN float even_between(const DsmcCellGrid *grid, int a, float low, float high,
                             float uniform) {
    if (grid->axisymmetric && a == 1) {
        float inner = radius_at(grid, low), outer = radius_at(grid, high);
        float radius = sqrtf(inner * inner + uniform * (high - low) * (inner + outer));
        uniform *= (inner + outer) / (inner + radius);
    }
    return low + uniform * (high - low);
}

DEVICE_FN float within_cell(const DsmcCellGrid *grid, int a, int cell, float uniform) {
    return even_between(grid, a, axis_edge(grid->axis[a], cell), axis_edge(grid->axis[a], cell + 1),
                        uniform);
}

DEVICE_FN Float3 place_in_cell(const DsmcWorld *world, int cell, DsmcRandomStream *random) {
    const DsmcCellGrid *grid = &world->grid;
    const DsmcCellAxis *axis = grid->axis;
    int row = cell / axis[0].cells;
    for (int placings = 0; placings < MAX_PLACINGS; placings++) {
        Float4 u = stream_next(random);
        Float3 at = grid_clamp(grid, vec3(within_cell(grid, 0, cell % axis[0].cells, u.x),
                                          within_cell(grid, 1, row % axis[1].cells, u.y),
                                          within_cell(grid, 2, row / axis[1].cells, u.z)));
        if (solid_at(&world->solids, at) < 0)
            return at;
    }
    return vec3(DSMC_DEPARTED, 0.0f, 0.0f);
}

DEVICE_FN void give_weight(const DsmcWorld *world, uint32_t bin, DsmcMolecule *molecule,
                           DsmcRandomStream *random) {
    molecule->weight = world->weights ? world->weights[bin] : 1.0f;
    molecule->ceiling = world->weights ? molecule->weight / stream_next(random).x : 0.0f;
}

DEVICE_FN int region_at(const DsmcFillArgs *args, Float3 at) {
    int region = args->region_count - 1;
    while (region > 0 && solid_at(&args->regions[region - 1], at) < 0)
        region--;
    return region;
}

DEVICE_FN void fill_molecule(const DsmcFillArgs *args, size_t i) {
    const DsmcWorld *world = &args->world;
    const uint32_t golden_ratio = 0x9e3779b9u; // its multiples give the species exact shares
    const uint32_t cells = (uint32_t)world->grid.cell_count;
    uint32_t bin = group_of_slot(args->starts, args->bin_count, i);
    uint32_t item = (uint32_t)i - args->starts[bin - bin % cells];
    DsmcMolecule molecule;
    molecule.member = world->grid.first_member + (int)(bin / cells);
    DsmcRandomStream random = {world->seed, member_item(molecule.member, item),
                               (uint32_t)args->region, DSMC_DRAW_FILL};
    molecule.key = args->molecules.column[DSMC_COLUMN_KEY] ? new_key(&random) : 0;
    uint32_t turn = (uint32_t)molecule.member * args->starts[cells] + item;
    molecule.species = choose_species(&args->gas, random_uniform(turn * golden_ratio));
    molecule.at = place_in_cell(world, (int)(bin % cells), &random);
    if (region_at(args, molecule.at) != args->region)
        molecule.at.x = DSMC_DEPARTED;

    DsmcSpecies species = world->species[molecule.species];
    Float4 u = stream_next(&random);
    thermalise(&molecule, species, args->gas.temperature, side_frame(0),
               rayleigh(u.x) * random_cosine(u.y), xyz(stream_next(&random)));
    molecule.rotation = rotational_energy(species, args->rotational_temperature, u.z);
    molecule.velocity = add3(molecule.velocity, args->gas.velocity);
    give_weight(world, bin, &molecule, &random);
    molecule_store(&args->molecules, args->first + i, &molecule);
}
DEFINE_KERNEL(dsmc_fill, DsmcFillArgs, fill_molecule)

// Sets a new molecule's member and starts its random numbers. Returns its group.
DEVICE_FN uint32_t begin_arrival(const DsmcArrivals *to, size_t item, DsmcMolecule *molecule,
                                 DsmcRandomStream *random) {
    const DsmcWorld *world = &to->world;
    const uint32_t members = (uint32_t)world->grid.members;
    const uint32_t group = group_of_slot(to->starts, members * to->groups, item);
    const uint32_t own = group / to->groups, before = own > 0 ? to->starts[own * to->groups] : 0;
    molecule->member = world->grid.first_member + (int)own;
    // There are too many solids for each to have its own draws, so they share those after the
    // sides'.
    const int source = mini(to->surface, DSMC_SIDE_COUNT);
    random->seed = world->seed ^ (uint64_t)(to->surface - source) << 40;
    random->item = member_item(molecule->member, (uint32_t)item - before);
    random->step = world->step;
    random->draw = (uint32_t)(DSMC_DRAW_ENTER + source * DSMC_DRAWS_EACH_SIDE);
    return group;
}

DEVICE_CALL void end_arrival(const DsmcArrivals *to, size_t item, bool stays, float share_of_step,
                             DsmcMolecule *molecule, DsmcRandomStream *random) {
    const DsmcWorld *world = &to->world;
    const float time = share_of_step * world->time_step;
    stays = stays && fly(world, molecule, time, time, random);
    to->bins[to->first + item] = stays ? world_bin(world, molecule) : NO_BIN;
    if (!stays)
        molecule->at.x = DSMC_DEPARTED;
    molecule_store(&to->molecules, to->first + item, molecule);
}

// Along one axis of a side: in a cell, or anywhere if `cell` is -1. With radial weights, every row
// takes particles in proportion to its height.
DEVICE_FN float place_along(const DsmcWorld *world, int a, int cell, float uniform) {
    const DsmcCellAxis axis = world->grid.axis[a];
    if (cell < 0 && world->weights && a == 1) {
        cell = axis_cell(axis, uniform * axis.length);
        float low = axis_edge(axis, cell), high = axis_edge(axis, cell + 1);
        uniform = clampf((uniform * axis.length - low) / (high - low), 0.0f, 1.0f);
    }
    return minf(cell < 0 ? even_between(&world->grid, a, 0.0f, axis.length, uniform)
                         : within_cell(&world->grid, a, cell, uniform),
                axis.length);
}

DEVICE_FN Float3 place_on_side(const DsmcWorld *world, int side, int face, float s, float t) {
    const DsmcCellAxis *axis = world->grid.axis;
    const int along = side_along(side), across = side_across(side), row = axis[along].cells;
    Float3 at = scale3(unit_vector(side / 2), side % 2 ? axis[side / 2].length : 0.0f);
    at = add_scaled3(at, unit_vector(along),
                     place_along(world, along, face < 0 ? -1 : face % row, s));
    return add_scaled3(at, unit_vector(across),
                       place_along(world, across, face < 0 ? -1 : face / row, t));
}

DEVICE_FN void enter_molecule(const DsmcEnterArgs *args, size_t item) {
    const DsmcArrivals *to = &args->to;
    const DsmcWorld *world = &to->world;
    DsmcMolecule molecule;
    DsmcRandomStream random;
    const uint32_t group = begin_arrival(to, item, &molecule, &random);
    const DsmcMaxwellian gas = args->face_gases ? args->face_gases[group] : args->gas;
    DsmcSurfaceFrame frame = side_frame(to->surface);
    Float4 u = stream_next(&random), thermal = stream_next(&random);
    molecule.key = to->molecules.column[DSMC_COLUMN_KEY] ? new_key(&random) : 0;
    molecule.species = choose_species(&gas, u.y);
    molecule.at = place_on_side(world, to->surface,
                                args->face_gases ? (int)(group % to->groups) : -1, u.z, u.w);

    DsmcSpecies species = world->species[molecule.species];
    float inward = dot3(gas.velocity, frame.normal);
    float drift = inward / most_probable_speed(species, gas.temperature);
    thermalise(&molecule, species, gas.temperature, frame, crossing_speed(drift, &random),
               xyz(thermal));
    molecule.velocity = add3(molecule.velocity, add_scaled3(gas.velocity, frame.normal, -inward));
    give_weight(world, world_bin(world, &molecule), &molecule, &random);

    // Those that a solid blocks are dropped, which leaves the rest of the side its exact flux.
    bool stays = solid_on_side(world, molecule.at, frame.normal) < 0 &&
                 solid_at(&world->solids, molecule.at) < 0;
    if (stays)
        tally_passage(world, to->surface, &molecule, 1.0f);
    end_arrival(to, item, stays, thermal.w, &molecule, &random);
}
DEFINE_KERNEL(dsmc_enter, DsmcEnterArgs, enter_molecule)

// The share of the tries that a ring keeps: its radius, over that for which its weight is meant.
DEVICE_FN float ring_share(const DsmcWorld *world, float y) {
    const DsmcCellGrid *grid = &world->grid;
    const DsmcCellAxis axis = grid->axis[1];
    const int row = axis_cell(axis, y);
    float middle = world->weights ? axis_edge(axis, row) + axis_edge(axis, row + 1) : axis.length;
    return radius_at(grid, y) / (DSMC_RING_TRIES * radius_at(grid, 0.5f * middle));
}

DEVICE_FN void emit_molecule(const DsmcEmitArgs *args, size_t item) {
    const DsmcArrivals *to = &args->to;
    const DsmcWorld *world = &to->world;
    const DsmcWall *wall = &world->walls[to->surface];
    DsmcMolecule molecule;
    DsmcRandomStream random;
    begin_arrival(to, item, &molecule, &random);
    Float4 where = stream_next(&random), u = stream_next(&random), thermal = stream_next(&random);
    DsmcSurfacePoint point = patch_point(
        &world->solids, choose_patch(args->patches, args->patch_count, where.x), where.y, where.z);
    molecule.key = to->molecules.column[DSMC_COLUMN_KEY] ? new_key(&random) : 0;
    molecule.species = choose_species(&args->gas, u.x);
    molecule.at = grid_clamp(&world->grid, above_point(point));
    give_weight(world, world_bin(world, &molecule), &molecule, &random);

    const float temperature = wall_temperature(wall, world->knots, molecule.at);
    float kept =
        point.density * (args->evaporates ? sqrtf(args->gas.temperature / temperature) : 1.0f);
    if (world->grid.axisymmetric)
        kept *= ring_share(world, molecule.at.y);
    DsmcContact contact = {0.0f, 0.0f, to->surface, -1, side_frame(to->surface % DSMC_SIDE_COUNT)};
    if (to->surface < DSMC_SIDE_COUNT)
        contact.element = side_element(world, to->surface, molecule.at);
    bool stays =
        where.w < kept && is_exposed(&world->grid, &world->solids, to->surface, point, &contact);

    DsmcSpecies species = world->species[molecule.species];
    thermalise(&molecule, species, temperature, contact.frame, rayleigh(u.y), xyz(thermal));
    if (stays)
        tally_gain(world, &contact, &molecule, whole_gain(&molecule, species.mass, -1.0f));
    molecule.velocity = add3(molecule.velocity,
                             wall_velocity(&world->grid, wall, molecule.at, contact.frame.normal));
    end_arrival(to, item, stays, thermal.w, &molecule, &random);
}
DEFINE_KERNEL(dsmc_emit, DsmcEmitArgs, emit_molecule)
