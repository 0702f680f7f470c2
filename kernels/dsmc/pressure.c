// A subsonic side that holds a pressure. Beyond each of its cells lies gas at that pressure, whose
// speed across the side is not known beforehand. A sound wave of strength dp changes a speed by
// dp / (rho a), so each step moves the drift a little by that measure of the cell's error. Being
// the sum of all past errors, the drift settles only where the cell's mean pressure is the given
// one.
#include "dsmc/flight.h"
#include "dsmc/influx.h"
#include "dsmc/kernels.h"

// In the times that sound takes to cross the cell. Shorter ones let more noise into the inflow.
#define STEERING_TIME 20.0f
#define MEMORY_TIME 80.0f
#define FEWEST_FOR_FULL_GAIN 5.0f // particles in the cell; with fewer, both times are longer
#define FASTEST_OUTWARDS 3.0f     // Mach number at which nothing comes back any more
#define HEAT_RATIO (5.0f / 3.0f)  // of translation alone, which is near enough for the gain

typedef struct {
    float fractions[DSMC_MAX_SPECIES], mass, temperature;
    Float3 velocity; // of the cell
} GasBeyond;

DEVICE_FN GasBeyond gas_beyond(const DsmcPressureArgs *args, const DsmcFaceState *state) {
    const DsmcWorld *world = &args->world;
    const bool is_given = args->temperature > 0.0f;
    float number = 0.0f, mass = 0.0f;
    for (int s = 0; s < world->species_count; s++)
        number += state->number[s], mass += state->number[s] * world->species[s].mass;
    GasBeyond gas = {
        {0.0f},
        0.0f,
        is_given ? args->temperature : state->pressure / number,
        scale3(vec3(state->momentum[0], state->momentum[1], state->momentum[2]), 1.0f / mass)};
    for (int s = 0; s < world->species_count; s++) {
        gas.fractions[s] = is_given ? args->fractions[s] : state->number[s] / number;
        gas.mass += gas.fractions[s] * world->species[s].mass;
    }
    return gas;
}

// Adds the cell's molecules to the running means with this share. Returns their pressure.
DEVICE_FN float remember_cell(const DsmcPressureArgs *args, size_t bin, float volume, Float3 mean,
                              float share, DsmcFaceState *state) {
    const DsmcBinnedGas *gas = &args->binned;
    const uint32_t first = gas->starts[bin], end = gas->starts[bin + 1];
    if (first == end) // only their ratios count, and they must not fade to 0
        return 0.0f;
    for (int s = 0; s < gas->species_count; s++)
        state->number[s] *= 1.0f - share;
    Float3 momentum = vec3(0.0f, 0.0f, 0.0f);
    float pressure = 0.0f;
    for (uint32_t slot = first; slot < end; slot++) {
        DsmcMolecule molecule = molecule_load(&gas->molecules, gas->order[slot]);
        float density = args->world.species[molecule.species].mass / volume;
        Float3 thermal = sub3(molecule.velocity, mean);
        state->number[molecule.species] += share / volume;
        momentum = add_scaled3(momentum, molecule.velocity, density);
        pressure += density * dot3(thermal, thermal) / 3.0f;
    }
    state->pressure += share * (pressure - state->pressure);
    UNROLL for (int a = 0; a < 3; a++) state->momentum[a] +=
        share * (component(momentum, a) - state->momentum[a]);
    return pressure;
}

DEVICE_FN void steer_face(const DsmcPressureArgs *args, size_t item) {
    const DsmcFace face = args->faces[item % args->face_count];
    DsmcFaceState *state = &args->states[item];
    if (face.volume == 0.0f)
        return;
    const GasBeyond gas = gas_beyond(args, state);
    const float sound = sqrtf(HEAT_RATIO * gas.temperature / gas.mass);
    const float particles = args->pressure / gas.temperature * face.volume;
    const float crossings =
        minf(sound * face.crossing, 1.0f) * minf(particles / FEWEST_FOR_FULL_GAIN, 1.0f);
    size_t bin = item / args->face_count * (size_t)args->world.grid.cell_count + face.cell;
    float pressure =
        remember_cell(args, bin, face.volume, gas.velocity, crossings / MEMORY_TIME, state);
    float wave = sound * (1.0f - pressure / args->pressure) / HEAT_RATIO;
    state->drift =
        clampf(state->drift + crossings / STEERING_TIME * wave, -FASTEST_OUTWARDS * sound, sound);
}
DEFINE_KERNEL(dsmc_steer, DsmcPressureArgs, steer_face)

DEVICE_FN void admit_at_face(const DsmcPressureArgs *args, size_t item) {
    const DsmcWorld *world = &args->world;
    const uint32_t face = (uint32_t)(item % args->face_count);
    const DsmcFaceState *state = &args->states[item];
    const GasBeyond gas = gas_beyond(args, state);
    const Float3 normal = side_frame(args->side).normal;
    const Float3 along = args->temperature > 0.0f
                             ? vec3(0.0f, 0.0f, 0.0f)
                             : add_scaled3(gas.velocity, normal, -dot3(gas.velocity, normal));
    DsmcMaxwellian *entering = &args->gases[item];
    entering->velocity = add_scaled3(along, normal, state->drift);
    entering->temperature = gas.temperature;
    float flux = 0.0f;
    for (int s = 0; s < world->species_count; s++) {
        double speed = (double)most_probable_speed(world->species[s], gas.temperature);
        flux += gas.fractions[s] * (float)maxwellian_flux(speed, (double)state->drift);
        entering->share_up_to[s] = flux;
    }
    for (int s = 0; s < world->species_count; s++)
        entering->share_up_to[s] =
            s + 1 < world->species_count ? entering->share_up_to[s] / flux : 1.0f;
    DsmcRandomStream random = {
        world->seed, member_item(world->grid.first_member + (int)(item / args->face_count), face),
        world->step, (uint32_t)(DSMC_DRAW_INFLOW_COUNT + 1 + args->side)};
    float mean =
        args->pressure / gas.temperature * flux * args->faces[face].area * world->time_step;
    args->counts[item] = (uint32_t)poisson((double)mean, &random);
}
DEFINE_KERNEL(dsmc_admit, DsmcPressureArgs, admit_at_face)
