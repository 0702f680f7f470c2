#include "models/dsmc/world.h"

#include <string.h>

void dsmc_world_upload(const DsmcConditions *conditions, const DsmcSolids *solids,
                       Vector body_force, double time_step, Device *device, DsmcWorld *world) {
    const DsmcScales *scales = &conditions->scales;
    const DsmcGrid *grid = conditions->grid;
    const DsmcGas *gas = conditions->gas;
    const double *force = body_force.at, unit = scales->speed * scales->speed / scales->length;
    world->grid = grid->cells;
    memcpy(world->sides, conditions->sides, sizeof world->sides);
    memcpy(world->first_element, solids->first_element, sizeof world->first_element);
    world->site_count = solids->site_count;
    for (int s = 0; s < gas->count; s++)
        world->species[s] = dsmc_scaled_species(conditions, s);
    world->acceleration =
        vec3((float)(force[0] / unit), (float)(force[1] / unit), (float)(force[2] / unit));
    world->time_step = (float)(time_step * scales->speed / scales->length);
    world->walls = device_allocate(device, conditions->surface_count, sizeof *world->walls);
    world->knots = device_allocate(device, conditions->knot_count, sizeof *world->knots);
    if (solids->count == 0)
        return;
    world->clearance = device_clone(device, solids->clearance, grid->cell_count, sizeof(float));
    world->solids = dsmc_solids_upload(solids, device);
}

Status dsmc_walls_allocate(Arena *arena, const DsmcConditions *conditions,
                           DsmcWallStaging *staging) {
    staging->conditions = conditions;
    TRY_ALLOCATE(arena, staging->walls, conditions->surface_count);
    TRY_ALLOCATE(arena, staging->knots, conditions->knot_count);
    memcpy(staging->walls, conditions->walls, conditions->surface_count * sizeof(DsmcWall));
    return OK;
}

void dsmc_walls_update(const DsmcWallStaging *staging, double time, Device *device,
                       const DsmcWorld *world) {
    const DsmcConditions *conditions = staging->conditions;
    for (size_t surface = 0; surface < conditions->surface_count; surface++) {
        const DsmcSignal *temperature = &conditions->surfaces[surface].temperature;
        DsmcWall *wall = &staging->walls[surface];
        wall->velocity =
            dsmc_scaled_velocity(&conditions->scales, &conditions->surfaces[surface], time);
        for (int k = 0; k < wall->knot_count; k++)
            staging->knots[wall->first_knot + k] =
                (DsmcWallKnot){dsmc_local(conditions->grid, wall->axis, temperature->places[k]),
                               (float)(dsmc_signal_value(temperature, (size_t)k, time) /
                                       conditions->scales.temperature)};
    }
    device_upload(device, (void *)world->walls, staging->walls,
                  conditions->surface_count * sizeof(DsmcWall));
    device_upload(device, (void *)world->knots, staging->knots,
                  conditions->knot_count * sizeof(DsmcWallKnot));
}
