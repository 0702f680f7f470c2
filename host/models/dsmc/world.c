#include "models/dsmc/world.h"

#include <string.h>

static Status upload_grid(const DsmcGrid *grid, Device *device, Arena *scratch, DsmcWorld *world) {
    world->grid = grid->cells;
    for (int a = 0; a < 3; a++) {
        DsmcCellAxis *axis = &world->grid.axis[a];
        if (!axis->edges)
            continue;
        axis->edges = device_clone(device, axis->edges, (size_t)axis->cells + 1, sizeof(float));
        axis->guide = device_clone(device, axis->guide, grid->guide_counts[a], sizeof(int));
    }
    if (!grid->has_weights)
        return OK;
    float *weights = NULL;
    TRY_ALLOCATE(scratch, weights, grid->bin_count);
    for (size_t bin = 0; bin < grid->bin_count; bin++)
        weights[bin] = (float)dsmc_cell_weight(grid, bin % grid->cell_count);
    world->weights = device_clone(device, weights, grid->bin_count, sizeof *weights);
    return OK;
}

Status dsmc_world_upload(const DsmcConditions *conditions, const DsmcSolids *solids,
                         Vector body_force, double time_step, Device *device, DsmcWorld *world) {
    const DsmcScales *scales = &conditions->scales;
    const DsmcGrid *grid = conditions->grid;
    const DsmcGas *gas = conditions->gas;
    const double *force = body_force.at, unit = scales->speed * scales->speed / scales->length;
    memcpy(world->sides, conditions->sides, sizeof world->sides);
    memcpy(world->first_element, solids->first_element, sizeof world->first_element);
    world->site_count = solids->site_count;
    world->surface_count = conditions->surface_count;
    world->species_count = gas->count;
    for (int s = 0; s < gas->count; s++)
        world->species[s] = dsmc_scaled_species(conditions, s);
    world->acceleration =
        vec3((float)(force[0] / unit), (float)(force[1] / unit), (float)(force[2] / unit));
    world->time_step = (float)(time_step * scales->speed / scales->length);
    world->walls = device_allocate(device, conditions->surface_count, sizeof *world->walls);
    world->knots = device_allocate(device, conditions->knot_count, sizeof *world->knots);
    if (solids->count > 0) {
        world->clearance = device_clone(device, grid->clearance, grid->cell_count, sizeof(float));
        world->solids = dsmc_solids_upload(solids, device);
    }
    Arena scratch = {0};
    Status status = upload_grid(grid, device, &scratch, world);
    arena_release(&scratch);
    return status;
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
