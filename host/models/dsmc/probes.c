#include "models/dsmc/probes.h"

typedef struct {
    const DsmcGrid *grid;
    const DsmcGeometry *geometry;
} Scene;

// One on a surface is outside the solid, if its cell holds gas.
static Status locate(void *context, ProbeSite *site, bool *in_solid) {
    const Scene *scene = context;
    const DsmcGrid *grid = scene->grid;
    float local[3] = {0};
    for (int a = 0; a < grid->dimensions; a++)
        local[a] = dsmc_local(grid, a, site->at[a]);
    bool buried = true;
    for (int side = 0; side < 2 * grid->dimensions; side++) {
        Float3 beside = add_scaled3(vec3(local[0], local[1], local[2]), unit_vector(side / 2),
                                    side % 2 ? 4 * DSMC_SKIN : -4 * DSMC_SKIN);
        buried &= solid_at(scene->geometry, beside) >= 0;
    }
    *in_solid = buried || dsmc_open_volume(grid, dsmc_cell_at(grid, site->at)) == 0;
    return OK;
}

Status dsmc_probes_read(Arena *arena, const ProbeSettings *settings,
                        const DsmcConditions *conditions, const DsmcSolids *solids,
                        DsmcProbes *probes) {
    const DsmcGrid *grid = conditions->grid;
    Probes *places = &probes->places;
    Scene scene = {grid, &solids->geometry};
    double *volumes = NULL;
    ProbeDomain domain = {grid->dimensions == 3 ? PROBES_IN_SPACE : PROBES_ON_MAP,
                          .slack = 1e-9 * grid->length, .locate = locate, .context = &scene};
    for (int a = 0; a < grid->dimensions; a++) {
        domain.min[a] = grid->edges[a][0];
        domain.max[a] = grid->edges[a][grid->cells.axis[a].cells];
    }
    TRY(probes_read(arena, settings, domain, places));
    TRY_ALLOCATE(arena, probes->cells, places->count);
    TRY_ALLOCATE(arena, volumes, places->count);
    for (size_t k = 0; k < places->count; k++) {
        probes->cells[k] = dsmc_cell_at(grid, places->sites[k].at);
        volumes[k] = places->in_solid[k] ? NAN : dsmc_open_volume(grid, probes->cells[k]);
    }
    dsmc_gas_averages_plan(&probes->gas, conditions, places->count);
    probes->gas.volumes = volumes;
    probes->gas.cells = probes->cells;
    return OK;
}

Status dsmc_probes_start(DsmcProbes *probes, Run *run) {
    Results *results = run->results;
    Axis *probe = NULL;
    if (probes->places.count == 0)
        return OK;
    TRY(results_time_axis(results, "probe_time", "s", &probes->time));
    TRY(probes_declare(&probes->places, results, &probe));
    TRY(dsmc_gas_averages_declare(&probes->gas, results, "probe_",
                                  (VariableInfo){.axes = {probe, probes->time}}));
    TRY(results_attribute(results,
                          (Attribute){.name = "plot_series", .text = "probe_temperature"}));
    probes->device_cells =
        device_clone(run->device, probes->cells, probes->places.count, sizeof *probes->cells);
    return dsmc_averages_allocate(&probes->gas.averages, run);
}

void dsmc_probes_sample(DsmcProbes *probes, const DsmcPopulation *population, Device *device) {
    const DsmcAverages *averages = &probes->gas.averages;
    size_t count = averages->sites * averages->own.count;
    dsmc_probe(device, count,
               &(DsmcProbeArgs){dsmc_binned_gas(population), probes->device_cells, averages->sites,
                                population->conditions->grid->cell_count, count, averages->open});
}
