// Free flight. Most molecules meet nothing in a step and go straight on; the rest are traced.
#include "dsmc/batch.h"
#include "dsmc/flight.h"
#include "dsmc/kernels.h"

typedef struct {
    float start[3][BATCH];
    int cell[BATCH];
    int traced[BATCH]; // may meet a surface
} Flights;

// Half of the body force acts before the flight and half after it.
DEVICE_FN void half_kick(const DsmcMoveArgs *args, size_t first, int count) {
    UNROLL for (int a = 0; a < 3; a++) {
        float *v = args->molecules.column[COLUMN_VELOCITY + a] + first;
        float gain = 0.5f * args->world.time_step * component(args->world.acceleration, a);
        if (gain != 0.0f)
            EACH(k, count) v[k] += gain;
    }
}

// The first axis that is advanced starts the cell's number, and the others carry it on.
DEVICE_FN void advance_along(const DsmcMoveArgs *args, int a, bool leads, bool stretched,
                             size_t first, int count, Flights *__restrict__ flights) {
    float *__restrict__ at = args->molecules.column[COLUMN_POSITION + a] + first;
    const float *__restrict__ v = args->molecules.column[COLUMN_VELOCITY + a] + first;
    const CellAxis axis = args->world.grid.axis[a];
    const float time_step = args->world.time_step;
    EACH(k, count) {
        float end = at[k] + time_step * v[k];
        flights->start[a][k] = at[k];
        at[k] = end;
        // As bits, negative numbers are above all others.
        uint32_t outside = 0u - (float_bits(end) > float_bits(axis.length));
        float inside = bits_float(float_bits(end) & ~outside);
        flights->traced[k] = (leads ? 0 : flights->traced[k]) | (int)(outside & 1);
        flights->cell[k] = (leads ? 0 : flights->cell[k] * axis.cells) +
                           (stretched ? stretched_cell(axis, inside) : uniform_cell(axis, inside));
    }
}

// Two loops, or the compiler would take the logarithm on every axis and then choose.
DEVICE_FN void advance_axis(const DsmcMoveArgs *args, int a, bool leads, size_t first, int count,
                            Flights *flights) {
    if (args->world.grid.axis[a].growth != 0.0f)
        advance_along(args, a, leads, true, first, count, flights);
    else
        advance_along(args, a, leads, false, first, count, flights);
}

DEVICE_FN void flag_near_solids(const DsmcMoveArgs *args, size_t first, int count,
                                Flights *__restrict__ flights) {
    const float step_squared = squaref(args->world.time_step);
    EACH(k, count) {
        Float3 v = velocity_load(&args->molecules, first + (size_t)k);
        float clearance = args->world.clearance[flights->cell[k]];
        flights->traced[k] |= dot3(v, v) * step_squared >= clearance * clearance;
    }
}

DEVICE_FN void trace(const DsmcMoveArgs *args, size_t i, Float3 start) {
    const World *world = &args->world;
    RandomStream random = {world->seed, (uint32_t)i, world->step, DRAW_MOVE};
    Molecule molecule = molecule_load(&args->molecules, i);
    molecule.at = start;
    bool stays = start.x != DEPARTED && fly(world, &molecule, world->time_step, &random);
    args->bins[i] = stays ? world_bin(world, &molecule) : NO_BIN;
    if (!stays)
        molecule.at.x = DEPARTED;
    molecule_store(&args->molecules, i, &molecule);
}

DEVICE_FN void move_batch(const DsmcMoveArgs *args, size_t first) {
    const int count = batch_size(first, args->count), members = args->world.grid.members;
    const bool deep = args->world.grid.dimensions == 3;
    Flights flights;
    half_kick(args, first, count);
    if (deep) {
        advance_axis(args, 2, true, first, count, &flights);
        advance_axis(args, 1, false, first, count, &flights);
    } else {
        advance_axis(args, 1, true, first, count, &flights);
    }
    advance_axis(args, 0, false, first, count, &flights);
    if (args->world.clearance)
        flag_near_solids(args, first, count, &flights);

    uint32_t *__restrict__ bins = args->bins + first;
    const float *tags = args->molecules.column[COLUMN_TAG];
    int traced = 0;
    EACH(k, count) {
        int member = members > 1 ? tag_member(tags[first + (size_t)k]) : 0;
        bins[k] = (uint32_t)(flights.cell[k] * members + member);
        traced += flights.traced[k];
    }
    for (int next = 0; traced > 0; traced--, next++) {
        while (!flights.traced[SLOT(next)])
            next++;
        trace(args, first + (size_t)next,
              vec3(flights.start[0][SLOT(next)], flights.start[1][SLOT(next)],
                   deep ? flights.start[2][SLOT(next)] : 0.0f));
    }
    half_kick(args, first, count);
}
DEFINE_BATCH_KERNEL(dsmc_move, DsmcMoveArgs, move_batch)

DEVICE_FN void gather_molecule(const DsmcGatherArgs *args, size_t i) {
    args->to[i] = args->from[args->order[i]];
}
DEFINE_SIMD_KERNEL(dsmc_gather, DsmcGatherArgs, gather_molecule)
