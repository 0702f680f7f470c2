// Probes: the fields of single cells, as series with their own interval.
#include "models/dsmc/state.h"
#include "output/axes.h"

static Status find_cell(const Dsmc *dsmc, const ProbeSettings *probe, uint32_t *cell) {
    const char *name = probe->node->key;
    if (probe->at.count != dsmc->dimensions)
        return BAD_CASE(probe->node, NULL, "probe \"%s\" has %d coordinates, but this case has %d",
                        name, probe->at.count, dsmc->dimensions);
    float local[3] = {0};
    *cell = 0;
    for (int a = dsmc->dimensions - 1; a >= 0; a--) {
        const double at = probe->at.at[a], *edges = dsmc->edges[a];
        const double slack = 1e-9 * dsmc_extent(dsmc, a);
        uint32_t cells = (uint32_t)dsmc->world.grid.axis[a].cells, k = 0;
        if (at < edges[0] - slack || at > edges[cells] + slack)
            return BAD_CASE(probe->node, NULL,
                            "probe \"%s\" is outside the domain: its %s is %.10g, not from %.10g "
                            "to %.10g",
                            name, dsmc_axis_names[a], at, edges[0], edges[cells]);
        while (k + 1 < cells && at + slack >= edges[k + 1])
            k++;
        *cell = *cell * cells + k;
        local[a] = dsmc_local(dsmc, a, at);
    }
    // One on a surface stands, if its cell holds gas.
    bool buried = true;
    for (int side = 0; side < 2 * dsmc->dimensions; side++) {
        Float3 beside = add_scaled3(vec3(local[0], local[1], local[2]), unit_vector(side / 2),
                                    side % 2 ? 4 * SKIN : -4 * SKIN);
        buried &= solid_at(&dsmc->solids, beside) >= 0;
    }
    if (buried || dsmc_open_volume(dsmc, *cell) == 0)
        return BAD_CASE(probe->node, NULL, "probe \"%s\" is inside a solid", name);
    return OK;
}

Status dsmc_read_probes(Dsmc *dsmc, Arena *arena) {
    const struct DsmcProbeSettings *settings = &dsmc->settings.probes;
    if (settings->node && settings->points.count == 0)
        return BAD_CASE(settings->node, NULL, "probes needs at least one of \"points\"");
    TRY_ALLOCATE(arena, dsmc->probe_cells, settings->points.count);
    for (size_t k = 0; k < settings->points.count; k++)
        TRY(find_cell(dsmc, &settings->points.items[k], &dsmc->probe_cells[k]));
    return OK;
}

static Status declare_places(const Dsmc *dsmc, Results *results, Axis **axis) {
    const ProbeSettings *points = dsmc->settings.probes.points.items;
    const size_t count = dsmc->settings.probes.points.count;
    const char **names = NULL;
    TRY_MEMORY(names = arena_allocate(results->arena, count, sizeof(const char *)));
    for (size_t k = 0; k < count; k++)
        names[k] = points[k].node->key;
    TRY(results_probe_axis(results, names, count, axis));
    for (int a = 0; a < dsmc->dimensions; a++) {
        Variable *place = NULL;
        TRY(results_variable(
            results,
            (VariableInfo){arena_format(results->arena, "probe_%s", dsmc_axis_names[a]),
                           "m",
                           arena_format(results->arena, "%s of the probe", dsmc_axis_names[a]),
                           {*axis},
                           .precise = true},
            &place));
        for (size_t k = 0; k < count; k++)
            place->values[k] = points[k].at.at[a];
    }
    return OK;
}

Status dsmc_start_probes(Dsmc *dsmc, Run *run) {
    Results *results = run->results;
    Axis *probe = NULL;
    if (dsmc->probes.averages.sites == 0)
        return OK;
    TRY(results_time_axis(results, "probe_time", "s", &dsmc->probe_time_axis));
    TRY(declare_places(dsmc, results, &probe));
    TRY(dsmc_declare_quantities(dsmc, results, "probe_",
                                (VariableInfo){.axes = {probe, dsmc->probe_time_axis}},
                                &dsmc->probes));
    TRY(results_attribute(results,
                          (Attribute){.name = "plot_series", .text = "probe_temperature"}));
    dsmc->probes.cells = dsmc->probe_cells;
    dsmc->device_probe_cells = device_clone(run->device, dsmc->probe_cells,
                                            dsmc->probes.averages.sites, sizeof *dsmc->probe_cells);
    return averages_allocate(&dsmc->probes.averages, run);
}

void dsmc_sample_probes(Dsmc *dsmc, Device *device) {
    const Averages *averages = &dsmc->probes.averages;
    size_t count = averages->sites * averages->own.count;
    dsmc_probe(device, count,
               &(DsmcProbeArgs){dsmc_binned_gas(dsmc), dsmc->device_probe_cells, averages->sites,
                                dsmc->cell_count, count, averages->open});
}
