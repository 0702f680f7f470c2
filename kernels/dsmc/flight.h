// A molecule's flight from surface to surface.
//
// The path is straight, and is traced to its exact meetings with sides and solids. A wall mirrors a
// molecule (Muramatsu 1994, equation 2.10) or emits it from the half-range Maxwellian of its own
// temperature (equations 2.12 and 2.13), with which it may share only a part of its energy
// (equation 2.11), or keeps it. Each meeting adds to the surface's tallies.
#pragma once

#include "dsmc/revolved.h"
#include "dsmc/tallies.h"

enum {
    DSMC_MAX_CONTACTS = 4096
}; // in a step; a molecule wedged in a crack then waits for the next

DEVICE_FN DsmcSurfaceFrame side_frame(int side) {
    DsmcSurfaceFrame frame = {scale3(unit_vector(side / 2), side % 2 ? -1.0f : 1.0f),
                              unit_vector(side_along(side)), unit_vector(side_across(side))};
    return frame;
}

DEVICE_FN int side_element(const DsmcWorld *world, int side, Float3 at) {
    DsmcCellAxis along = world->grid.axis[side_along(side)],
                 across = world->grid.axis[side_across(side)];
    return world->first_element[side] +
           axis_cell(across, component(at, side_across(side))) * along.cells +
           axis_cell(along, component(at, side_along(side)));
}

DEVICE_FN float wall_temperature(const DsmcWall *wall, const DsmcWallKnot *all_knots,
                                 Float3 place) {
    const DsmcWallKnot *knots = all_knots + wall->first_knot;
    int low = 0, high = wall->knot_count - 1;
    if (high == 0)
        return knots[0].temperature;
    float at = component(place, wall->axis);
    while (high - low > 1) {
        int middle = (low + high) / 2;
        if (knots[middle].at <= at)
            low = middle;
        else
            high = middle;
    }
    float share =
        clampf((at - knots[low].at) / maxf(knots[high].at - knots[low].at, 1e-30f), 0.0f, 1.0f);
    return knots[low].temperature + share * (knots[high].temperature - knots[low].temperature);
}

// A surface keeps its place: it slides along itself, like a belt.
DEVICE_FN Float3 wall_velocity(const DsmcCellGrid *grid, const DsmcWall *wall, Float3 at,
                               Float3 normal) {
    Float3 turning = grid->axisymmetric ? vec3(0.0f, 0.0f, radius_at(grid, at.y))
                                        : vec3(wall->centre.y - at.y, at.x - wall->centre.x, 0.0f);
    Float3 velocity = add_scaled3(wall->velocity, turning, wall->spin);
    return add_scaled3(velocity, normal, -dot3(velocity, normal));
}

DEVICE_FN Float3 mirrored(Float3 velocity, Float3 normal) {
    return add_scaled3(velocity, normal, -2.0f * dot3(velocity, normal));
}

typedef enum { DSMC_MIRRORED, DSMC_DIFFUSED, DSMC_STUCK } DsmcReflection;

// Maxwell's model: what does not stick is diffuse with the chance `accommodation`, else specular.
DEVICE_FN DsmcReflection choose_reflection(const DsmcWall *wall, int species,
                                           DsmcRandomStream *random) {
    if ((wall->sticky_species >> species & 1u) && stream_next(random).x < wall->sticking)
        return DSMC_STUCK;
    return wall->accommodation == 1.0f || stream_next(random).x < wall->accommodation
               ? DSMC_DIFFUSED
               : DSMC_MIRRORED;
}

DEVICE_FN DsmcReflection reflect_at_wall(const DsmcWorld *world, const DsmcContact *contact,
                                         DsmcMolecule *molecule, DsmcRandomStream *random) {
    const DsmcWall *wall = &world->walls[contact->surface];
    DsmcSpecies species = world->species[molecule->species];
    DsmcSurfaceFrame frame = contact->frame;
    Float3 sliding = wall_velocity(&world->grid, wall, molecule->at, frame.normal);
    molecule->velocity = sub3(molecule->velocity, sliding);
    DsmcMolecule arrived = *molecule;
    DsmcReflection reflection = choose_reflection(wall, molecule->species, random);
    if (reflection == DSMC_DIFFUSED) {
        Float4 u = stream_next(random);
        thermalise(molecule, species, wall_temperature(wall, world->knots, molecule->at), frame,
                   rayleigh(u.w), xyz(u));
        if (wall->energy_accommodation < 1.0f)
            accommodate_partly(molecule, &arrived, wall->energy_accommodation,
                               xyz(stream_next(random)));
    } else {
        molecule->velocity = mirrored(molecule->velocity, frame.normal);
    }
    DsmcGain gain = {scale3(sub3(arrived.velocity, molecule->velocity), species.mass),
                     energy_of(&arrived, species.mass) - energy_of(molecule, species.mass), 0.0f};
    tally_gain(world, contact, molecule,
               reflection == DSMC_STUCK ? whole_gain(&arrived, species.mass, 1.0f) : gain);
    molecule->velocity = add3(molecule->velocity, sliding);
    return reflection;
}

DEVICE_FN DsmcContact first_contact(const DsmcWorld *world, const DsmcMolecule *molecule,
                                    float time) {
    const bool revolves = world->grid.axisymmetric;
    DsmcContact contact = {time, 0.0f, -1, -1, side_frame(0)};
    UNROLL for (int a = 0; a < 3; a++) {
        float at = component(molecule->at, a), v = component(molecule->velocity, a);
        float gap = v > 0.0f ? world->grid.axis[a].length - at : at;
        if (a < (revolves ? 1 : world->grid.dimensions) && gap < fabsf(v) * contact.time) {
            contact.time = gap / fabsf(v);
            contact.surface = 2 * a + (v > 0.0f);
        }
    }
    if (revolves)
        meet_cylinders(&world->grid, molecule->at, molecule->velocity, &contact);
    if (contact.surface >= 0)
        contact.frame = side_frame(contact.surface);
    if (revolves)
        meet_revolved_bodies(&world->grid, &world->solids, molecule->at, molecule->velocity,
                             &contact);
    else if (world->solids.count > 0)
        meet_bodies(&world->solids, molecule->at, molecule->velocity, &contact);
    return contact;
}

// Every change of place comes through here, so that not even rounding puts a molecule in a solid.
DEVICE_FN void place(const DsmcWorld *world, DsmcMolecule *molecule, Float3 at) {
    at = grid_clamp(&world->grid, at);
    if (solid_at(&world->solids, at) < 0)
        molecule->at = at;
}

// The surface of the solid that covers this point of a side; -1 if there is none.
DEVICE_FN int solid_on_side(const DsmcWorld *world, Float3 at, Float3 inward) {
    return solid_at(&world->solids, add_scaled3(at, inward, DSMC_SKIN));
}

// Takes a molecule across the domain, unless a solid covers the other side there: it then returns
// false and makes that the contact.
DEVICE_FN bool wrap(const DsmcWorld *world, DsmcContact *contact, DsmcMolecule *molecule) {
    Float3 normal = contact->frame.normal;
    Float3 beyond =
        add_scaled3(molecule->at, normal, world->grid.axis[contact->surface / 2].length);
    contact->surface = solid_on_side(world, beyond, scale3(normal, -1.0f));
    if (contact->surface < 0) {
        place(world, molecule, beyond);
        return true;
    }
    DsmcContact face = contact_below(&world->solids, beyond, normal); // if it lies on the side
    if (face.surface == contact->surface)
        *contact = face;
    return false;
}

// The body force acts in kicks before and after a straight flight. Where a mirror turned the path,
// they do the wrong work, which would slowly heat the gas.
typedef struct {
    float work;    // that is still due, for a unit of mass
    Float3 normal; // of the last mirror that the force presses on, as later ones turn it
} DsmcKickError;

// It goes into the motion along the normal. What that cannot pay is taken from the rest.
DEVICE_FN void correct_kick(DsmcKickError kick_error, DsmcMolecule *molecule) {
    float speed = dot3(molecule->velocity, kick_error.normal);
    float due = speed * speed + 2.0f * kick_error.work;
    Float3 along = add_scaled3(molecule->velocity, kick_error.normal, -speed);
    if (due < 0.0f)
        along = scale3(along, sqrtf(maxf(1.0f + due / maxf(dot3(along, along), 1e-30f), 0.0f)));
    molecule->velocity =
        add_scaled3(along, kick_error.normal, copysignf(sqrtf(maxf(due, 0.0f)), speed));
}

// Flies straight on for `time`, and then takes the body force of `kick_time`. Returns false if the
// molecule leaves the domain or sticks.
DEVICE_FN bool fly(const DsmcWorld *world, DsmcMolecule *molecule, float time, float kick_time,
                   DsmcRandomStream *random) {
    DsmcKickError kick_error = {0.0f, vec3(0.0f, 0.0f, 0.0f)};
    for (int contacts = 0; contacts < DSMC_MAX_CONTACTS; contacts++) {
        DsmcContact contact = first_contact(world, molecule, time);
        int surface = contact.surface;
        Float3 end =
            world->grid.axisymmetric
                ? revolved_place(&world->grid, molecule->at, &molecule->velocity, contact.time)
                : add_scaled3(molecule->at, molecule->velocity, contact.time);
        place(world, molecule, add_scaled3(end, contact.frame.normal, contact.lift));
        if (surface < 0)
            break;
        time -= contact.time;
        DsmcSideKind kind = surface < DSMC_SIDE_COUNT ? world->sides[surface] : DSMC_SIDE_WALL;
        if (side_is_open(kind)) {
            tally_passage(world, surface, molecule, -1.0f);
            return false;
        }
        if (kind == DSMC_SIDE_PERIODIC && wrap(world, &contact, molecule))
            continue;
        if (kind == DSMC_SIDE_WALL && surface < DSMC_SIDE_COUNT)
            contact.element = side_element(world, surface, molecule->at);
        Float3 arriving = molecule->velocity;
        DsmcReflection reflection = DSMC_MIRRORED;
        if (kind == DSMC_SIDE_SYMMETRY)
            molecule->velocity = mirrored(arriving, contact.frame.normal);
        else
            reflection = reflect_at_wall(world, &contact, molecule, random);
        if (reflection == DSMC_STUCK)
            return false;
        float work =
            dot3(world->acceleration, sub3(molecule->velocity, arriving)) * (time - kick_time);
        kick_error.normal =
            work != 0.0f ? contact.frame.normal : mirrored(kick_error.normal, contact.frame.normal);
        kick_error.work = reflection == DSMC_DIFFUSED ? 0.0f : kick_error.work + work;
    }
    molecule->velocity = add_scaled3(molecule->velocity, world->acceleration, kick_time);
    if (kick_error.work != 0.0f)
        correct_kick(kick_error, molecule);
    return true;
}
