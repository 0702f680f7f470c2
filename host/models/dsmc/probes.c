// Probes: the fields of single cells, as series with their own interval.
#include "models/dsmc/state.h"

static uint32_t cell_at(const Dsmc *dsmc, const double at[3]) {
    uint32_t cell = 0;
    for (int a = dsmc->dimensions - 1; a >= 0; a--) {
        const double slack = 1e-9 * dsmc_extent(dsmc, a);
        uint32_t cells = (uint32_t)dsmc->world.grid.axis[a].cells, k = 0;
        while (k + 1 < cells && at[a] + slack >= dsmc->edges[a][k + 1])
            k++;
        cell = cell * cells + k;
    }
    return cell;
}

// One on a surface is outside the solid, if its cell holds gas.
static Status locate(void *context, ProbeSite *site, bool *in_solid) {
    const Dsmc *dsmc = context;
    float local[3] = {0};
    for (int a = 0; a < dsmc->dimensions; a++)
        local[a] = dsmc_local(dsmc, a, site->at[a]);
    bool buried = true;
    for (int side = 0; side < 2 * dsmc->dimensions; side++) {
        Float3 beside = add_scaled3(vec3(local[0], local[1], local[2]), unit_vector(side / 2),
                                    side % 2 ? 4 * DSMC_SKIN : -4 * DSMC_SKIN);
        buried &= solid_at(&dsmc->solids, beside) >= 0;
    }
    *in_solid = buried || dsmc_open_volume(dsmc, cell_at(dsmc, site->at)) == 0;
    return OK;
}

Status dsmc_read_probes(Dsmc *dsmc, Arena *arena) {
    Probes *probes = &dsmc->probe_sites;
    ProbeDomain domain = {dsmc->dimensions == 3 ? PROBES_IN_SPACE : PROBES_ON_MAP,
                          .slack = 1e-9 * dsmc->scales.length, .locate = locate, .context = dsmc};
    for (int a = 0; a < dsmc->dimensions; a++) {
        domain.min[a] = dsmc->edges[a][0];
        domain.max[a] = dsmc->edges[a][dsmc->world.grid.axis[a].cells];
    }
    TRY(probes_read(arena, &dsmc->settings.probes, domain, probes));
    TRY_ALLOCATE(arena, dsmc->probe_cells, probes->count);
    for (size_t k = 0; k < probes->count; k++)
        dsmc->probe_cells[k] = cell_at(dsmc, probes->sites[k].at);
    dsmc_plan_gas_averages(dsmc, probes->count, &dsmc->probes);
    return OK;
}

Status dsmc_start_probes(Dsmc *dsmc, Run *run) {
    Results *results = run->results;
    Axis *probe = NULL;
    if (dsmc->probes.averages.sites == 0)
        return OK;
    TRY(results_time_axis(results, "probe_time", "s", &dsmc->streams[DSMC_TIMELINE_PROBES].axis));
    TRY(probes_declare(&dsmc->probe_sites, results, &probe));
    TRY(dsmc_declare_quantities(
        dsmc, results, "probe_",
        (VariableInfo){.axes = {probe, dsmc->streams[DSMC_TIMELINE_PROBES].axis}}, &dsmc->probes));
    TRY(results_attribute(results,
                          (Attribute){.name = "plot_series", .text = "probe_temperature"}));
    dsmc->probes.cells = dsmc->probe_cells;
    dsmc->device_probe_cells = device_clone(run->device, dsmc->probe_cells,
                                            dsmc->probes.averages.sites, sizeof *dsmc->probe_cells);
    return dsmc_averages_allocate(&dsmc->probes.averages, run);
}

void dsmc_sample_probes(Dsmc *dsmc, Device *device) {
    const DsmcAverages *averages = &dsmc->probes.averages;
    size_t count = averages->sites * averages->own.count;
    dsmc_probe(device, count,
               &(DsmcProbeArgs){dsmc_binned_gas(dsmc), dsmc->device_probe_cells, averages->sites,
                                dsmc->cell_count, count, averages->open});
}
