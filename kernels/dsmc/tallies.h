// What molecules leave at surfaces: their changes of energy, momentum and mass, times their weight.
#pragma once

#include "device/atomics.h"
#include "dsmc/world.h"

DEVICE_FN void add_to_table(const DsmcWorld *world, int64_t *table, size_t sites, int which,
                            int site, const DsmcMolecule *molecule, float amount) {
    const DsmcCellGrid *grid = &world->grid;
    size_t row = (size_t)(which * grid->members + molecule->member - grid->first_member);
    atomic_add_i64(&table[row * sites + (size_t)site], to_fixed(amount * molecule->weight));
}

DEVICE_FN void tally(const DsmcWorld *world, int which, int site, const DsmcMolecule *molecule,
                     float amount) {
    add_to_table(world, world->tallies, world->site_count, which, site, molecule, amount);
}

DEVICE_FN void tally_flow(const DsmcWorld *world, int which, int surface,
                          const DsmcMolecule *molecule, float amount) {
    if (amount != 0.0f)
        add_to_table(world, world->flows, world->surface_count, which, surface, molecule, amount);
}

DEVICE_FN void tally_species(const DsmcWorld *world, int surface, const DsmcMolecule *molecule,
                             float mass) {
    if (world->species_count > 1)
        tally_flow(world, DSMC_FLOW_SPECIES + molecule->species, surface, molecule, mass);
}

DEVICE_FN float energy_of(const DsmcMolecule *molecule, float mass) {
    return 0.5f * mass * dot3(molecule->velocity, molecule->velocity) + molecule->rotation;
}

// Around a whole revolution, only what is along the axis does not cancel.
DEVICE_FN Float3 resultant(const DsmcWorld *world, Float3 vector) {
    return world->grid.axisymmetric ? vec3(vector.x, 0.0f, 0.0f) : vector;
}

// `sign` is 1 for a molecule that enters, and -1 for one that leaves.
DEVICE_FN void tally_passage(const DsmcWorld *world, int side, const DsmcMolecule *molecule,
                             float sign) {
    float mass = world->species[molecule->species].mass;
    Float3 thrust = resultant(world, scale3(molecule->velocity, -sign * mass));
    tally(world, DSMC_TALLY_ENERGY, side, molecule, sign * energy_of(molecule, mass));
    tally(world, DSMC_TALLY_MASS, side, molecule, sign * mass);
    tally_species(world, side, molecule, sign * mass);
    UNROLL for (int a = 0; a < 3; a++)
        tally_flow(world, DSMC_FLOW_THRUST + a, side, molecule, component(thrust, a));
}

// What a wall gains from a molecule, in its own frame: so the energy is heat, without the work of
// the shear.
typedef struct {
    Float3 impulse;
    float heat, mass;
} DsmcGain;

// Of a molecule that stays (`sign` 1) or is emitted (-1).
DEVICE_FN DsmcGain whole_gain(const DsmcMolecule *molecule, float mass, float sign) {
    DsmcGain gain = {scale3(molecule->velocity, sign * mass), sign * energy_of(molecule, mass),
                     sign * mass};
    return gain;
}

DEVICE_FN void tally_gain(const DsmcWorld *world, const DsmcContact *contact,
                          const DsmcMolecule *molecule, DsmcGain gain) {
    const int element = contact->element, surface = contact->surface;
    const DsmcSurfaceFrame *frame = &contact->frame;
    if (element >= 0) {
        tally(world, DSMC_TALLY_ENERGY, element, molecule, gain.heat);
        tally(world, DSMC_TALLY_PRESSURE, element, molecule, -dot3(gain.impulse, frame->normal));
        tally(world, DSMC_TALLY_SHEAR, element, molecule, dot3(gain.impulse, frame->along));
        tally(world, DSMC_TALLY_CROSS_SHEAR, element, molecule, dot3(gain.impulse, frame->across));
    }
    if (gain.mass != 0.0f) {
        if (element >= 0)
            tally(world, DSMC_TALLY_DEPOSIT, element, molecule, gain.mass);
        tally(world, DSMC_TALLY_DEPOSIT, surface, molecule, gain.mass);
        tally_species(world, surface, molecule, gain.mass);
    }
    if (surface < DSMC_SIDE_COUNT)
        return;
    Float3 force = resultant(world, gain.impulse);
    Float3 torque =
        resultant(world, cross3(sub3(molecule->at, world->walls[surface].pivot), gain.impulse));
    tally(world, DSMC_TALLY_ENERGY, surface, molecule, gain.heat);
    UNROLL for (int a = 0; a < 3; a++) {
        tally(world, DSMC_TALLY_FORCE + a, surface, molecule, component(force, a));
        tally_flow(world, DSMC_FLOW_TORQUE + a, surface, molecule, component(torque, a));
    }
}
