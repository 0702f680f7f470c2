#include "models/dsmc/pressure_sides.h"

static size_t own_faces(const DsmcPressureArgs *args, const DsmcGrid *grid) {
    return args->face_count * grid->members.count;
}

static void set_time(DsmcPressureArgs *args, const DsmcPopulation *population, double time) {
    const DsmcScales *scales = &population->conditions->scales;
    const DsmcCondition *gas = &population->conditions->surfaces[args->side];
    args->world = *population->world;
    args->pressure = (float)(dsmc_signal_value(&gas->amount, 0, time) /
                             (scales->density * DSMC_BOLTZMANN * scales->temperature));
    args->temperature =
        gas->follows_gas
            ? 0
            : (float)(dsmc_signal_value(&gas->temperature, 0, time) / scales->temperature);
}

static DsmcFace make_face(const DsmcPopulation *population, int side, size_t face) {
    const DsmcGrid *grid = population->conditions->grid;
    const DsmcScales *scales = &population->conditions->scales;
    const size_t cell = dsmc_face_cell(grid, side, face);
    const double particles = scales->density / (scales->weight * dsmc_cell_weight(grid, cell));
    double low[3], width[3];
    dsmc_cell_box(grid, cell, low, width);
    return (DsmcFace){(uint32_t)cell, (float)(particles * dsmc_open_volume(grid, cell)),
                      (float)(particles * dsmc_face_area(grid, side, cell) * grid->length),
                      (float)(population->world->time_step * grid->length / width[side / 2])};
}

// The gas beyond starts at rest.
static Status start_side(DsmcPressureArgs *args, const DsmcPopulation *population, Device *device,
                         Arena *scratch) {
    const DsmcConditions *conditions = population->conditions;
    args->face_count = (uint32_t)dsmc_face_count(conditions->grid, args->side);
    const size_t count = own_faces(args, conditions->grid);
    DsmcFace *faces = NULL;
    DsmcFaceState *states = NULL;
    TRY_ALLOCATE(scratch, faces, args->face_count);
    TRY_ALLOCATE(scratch, states, count);
    set_time(args, population, 0);
    DsmcFaceState first = {.pressure = args->pressure};
    for (int s = 0; s < conditions->gas->count; s++) {
        args->fractions[s] = (float)conditions->surfaces[args->side].fractions[s];
        first.number[s] = args->fractions[s] * args->pressure;
    }
    for (size_t k = 0; k < args->face_count; k++)
        faces[k] = make_face(population, args->side, k);
    for (size_t k = 0; k < count; k++)
        states[k] = first;
    args->faces = device_clone(device, faces, args->face_count, sizeof *faces);
    args->states = device_clone(device, states, count, sizeof *states);
    args->gases = device_allocate(device, count, sizeof *args->gases);
    args->counts = device_allocate(device, count + 1, sizeof *args->counts);
    return OK;
}

Status dsmc_pressure_sides_start(DsmcPressureSides *all, const DsmcPopulation *population,
                                 Run *run) {
    Arena scratch = {0};
    Status status = OK;
    for (int side = 0; status == OK && side < DSMC_SIDE_COUNT; side++) {
        if (population->conditions->sides[side] != DSMC_SIDE_PRESSURE)
            continue;
        all->sides[all->count].side = side;
        status = start_side(&all->sides[all->count++], population, run->device, &scratch);
    }
    arena_release(&scratch);
    return status;
}

Status dsmc_pressure_sides_let_in(DsmcPressureSides *all, double time, DsmcPopulation *population,
                                  Run *run) {
    for (DsmcPressureArgs *args = all->sides; args < all->sides + all->count; args++) {
        const size_t faces = own_faces(args, population->conditions->grid);
        uint32_t count = 0;
        set_time(args, population, time);
        dsmc_admit(run->device, faces, args);
        device_scan(run->device, args->counts, faces + 1);
        device_download(run->device, &count, args->counts + faces, sizeof count);
        TRY(dsmc_reserve(population, run, (double)population->slots + count));
        dsmc_enter(run->device, count,
                   &(DsmcEnterArgs){{args->world, population->molecules, population->scratch.bins,
                                     population->slots, args->side, args->counts, args->face_count},
                                    .face_gases = args->gases});
        population->slots += count;
    }
    return OK;
}

void dsmc_pressure_sides_steer(DsmcPressureSides *all, const DsmcPopulation *population,
                               Device *device) {
    for (DsmcPressureArgs *args = all->sides; args < all->sides + all->count; args++) {
        args->binned = dsmc_binned_gas(population);
        dsmc_steer(device, own_faces(args, population->conditions->grid), args);
    }
}

void dsmc_pressure_sides_checkpoint(DsmcPressureSides *all, const DsmcGrid *grid,
                                    Checkpoint *checkpoint) {
#define NUMBER_OF(s) \
    { STORED("number_" #s, DsmcFaceState, number[s]) }
    static const StoredMember members[] = {{STORED("drift", DsmcFaceState, drift)},
                                           {STORED("pressure", DsmcFaceState, pressure)},
                                           {STORED("momentum_x", DsmcFaceState, momentum[0])},
                                           {STORED("momentum_y", DsmcFaceState, momentum[1])},
                                           {STORED("momentum_z", DsmcFaceState, momentum[2])},
                                           NUMBER_OF(0),
                                           NUMBER_OF(1),
                                           NUMBER_OF(2),
                                           NUMBER_OF(3),
                                           NUMBER_OF(4),
                                           NUMBER_OF(5),
                                           NUMBER_OF(6),
                                           NUMBER_OF(7)};
    _Static_assert(COUNT_OF(members) * sizeof(float) == sizeof(DsmcFaceState), "all is stored");
    for (DsmcPressureArgs *args = all->sides; args < all->sides + all->count; args++)
        checkpoint_slice(checkpoint, checkpoint_name("sides/%s", dsmc_side_names[args->side]).text,
                         STRUCT_LAYOUT(DsmcFaceState, members), args->states,
                         (Share){args->face_count * grid->members.first, own_faces(args, grid)},
                         args->face_count * grid->ensembles);
}
