// The results along probe_time: probes, run-up and volume.
#include "device/atomics.h"
#include "models/sph/state.h"
#include "sph/ground.h"

static const double sensor_time = 0.1;

static SphProbe probe_at(const SphBasin *basin, const ProbeSite *site) {
    bool is_gauge = isnan(site->at[2]);
    float x = (float)basin_local(basin, 0, site->at[0]);
    float y = basin->dimensions == 3 ? (float)basin_local(basin, 1, site->at[1]) : 0;
    double z = is_gauge ? basin_ground(basin, x, y) : basin_local(basin, 2, site->at[2]);
    return (SphProbe){vec3(x, y, (float)z), .is_gauge = is_gauge};
}

// A sensor may lie on a surface. A gauge is judged just above the ground.
static Status locate(void *context, ProbeSite *site, bool *in_solid) {
    const SphBasin *basin = context;
    const float skin = 0.05f;
    SphProbe probe = probe_at(basin, site);
    Float3 at = probe.at;
    at.z += probe.is_gauge ? 0.5f : 0;
    const SphPatch *patch = &basin->site.patches[patch_index(&basin->site, at)];
    *in_solid = nearest_solid(&basin->site, patch, at, SHAPE_FAR).distance < -skin ||
                at.z < basin_ground(basin, at.x, at.y) - skin;
    return OK;
}

static Status fill_record(void *sph, Run *run) {
    TRY(gauges_sample(sph, run));
    return forces_track_peaks(sph, run, run->clock->time);
}

Status gauges_read(Sph *sph, Run *run) {
    SphGauges *gauges = &sph->gauges;
    const SphSettings *settings = &sph->settings;
    SphBasin *basin = &sph->basin;
    ProbeDomain domain = {basin->dimensions == 2 ? PROBES_IN_SLICE : PROBES_AND_GAUGES,
                          basin->terrain.crs, .slack = 1e-3 * basin->scales.length,
                          .locate = locate, .context = basin};
    for (int a = 0; a < 3; a++)
        domain.min[a] = basin->origin[a], domain.max[a] = basin->origin[a] + basin->size[a];
    TRY(probes_read(run->arena, &settings->probes, domain, &gauges->sites));
    gauges->probe_count = gauges->sites.count;
    TRY_ALLOCATE(run->arena, gauges->probes, gauges->probe_count);
    for (size_t k = 0; k < gauges->probe_count; k++)
        gauges->probes[k] = probe_at(basin, &gauges->sites.sites[k]);
    gauges->stream =
        probes_stream(&settings->probes, settings->output.node, settings->output.every, true);
    gauges->stream.with_start = true;
    gauges->stream.fill = fill_record;
    gauges->stream.context = sph;
    return recorder_add(&run->recorder, &gauges->stream);
}

static Status declare_probes(SphGauges *gauges, Results *results) {
    Axis *probe = NULL;
    TRY(probes_declare(&gauges->sites, results, &probe));
    for (size_t k = 0; k < GAUGE_QUANTITIES; k++) {
        VariableInfo info = gauge_quantities[k];
        info.axes[0] = probe;
        info.axes[1] = gauges->stream.axis;
        TRY(results_variable(results, info, &gauges->at_probes[k]));
    }
    return results_attribute(results,
                             (Attribute){.name = "plot_series", .text = gauge_quantities[0].name});
}

Status gauges_start(Sph *sph, Run *run) {
    SphGauges *gauges = &sph->gauges;
    const SphBasin *basin = &sph->basin;
    Device *device = run->device;
    TRY(results_time_axis(run->results, "probe_time", "s", &gauges->stream.axis));
    if (gauges->probe_count > 0)
        TRY(declare_probes(gauges, run->results));
    TRY(water_totals_declare(run->results, gauges->stream.axis, basin->dimensions == 2,
                             &gauges->runup, &gauges->volume));
    gauges->probe_args.probes =
        device_clone(device, gauges->probes, gauges->probe_count, sizeof(SphProbe));
    gauges->totals_args.totals = device_allocate(device, 1, sizeof(SphTotals));
    return OK;
}

void gauges_sense(Sph *sph, Run *run, double dt) {
    SphProbeArgs *args = &sph->gauges.probe_args;
    args->water = sph->water;
    args->response = (float)(1 - exp(-dt / sensor_time));
    sph_sense_pressure(run->device, sph->gauges.probe_count, args);
}

// A dry probe reads the ground, so that its series has no gaps.
static Status sample_probes(Sph *sph, Run *run) {
    Device *device = run->device;
    SphGauges *gauges = &sph->gauges;
    const SphBasin *basin = &sph->basin;
    const SphScales *scales = &basin->scales;
    gauges->probe_args.water = sph->water;
    sph_sample_probes(device, gauges->probe_count, &gauges->probe_args);
    TRY(halos_merge(run, &sph->halos, gauges->probe_args.probes,
                    gauges->probe_count * sizeof(SphProbe)));
    device_download(device, gauges->probes, gauges->probe_args.probes,
                    gauges->probe_count * sizeof(SphProbe));
    for (size_t k = 0; k < gauges->probe_count; k++) {
        const SphProbe *probe = &gauges->probes[k];
        double level =
            probe->depth > 0 ? probe->level : basin_ground(basin, probe->at.x, probe->at.y);
        double values[GAUGE_QUANTITIES] = {
            basin_metres(basin, 2, level),      probe->depth * scales->length,
            probe->pressure * scales->pressure, probe->velocity.x * scales->speed,
            probe->velocity.y * scales->speed,  probe->velocity.z * scales->speed};
        for (size_t q = 0; q < GAUGE_QUANTITIES; q++)
            gauges->at_probes[q]->values[k] = values[q];
    }
    return OK;
}

static Status sample_totals(Sph *sph, Run *run) {
    Device *device = run->device;
    SphGauges *gauges = &sph->gauges;
    const SphBasin *basin = &sph->basin;
    SphTotalsArgs *args = &gauges->totals_args;
    SphTotals totals;
    args->water = sph->water;
    device_zero(device, args->totals, sizeof totals);
    sph_sum_totals(device, (sph->water.particles.count + TOTALS_BATCH - 1) / TOTALS_BATCH, args);
    device_download(device, &totals, args->totals, sizeof totals);
    TRY(ranks_sum(run->ranks, &totals.volume, 1));
    TRY(ranks_max(run->ranks, &totals.runup, 1));
    *gauges->runup->values =
        totals.runup ? basin_metres(basin, 2, ordered_to_float(totals.runup)) : NAN;
    *gauges->volume->values = (double)totals.volume * SPH_TOTALS_UNIT * basin->scales.volume;
    return OK;
}

Status gauges_sample(Sph *sph, Run *run) {
    TRY(sample_probes(sph, run));
    TRY(sample_totals(sph, run));
    TRY(forces_sample_named(sph, run));
    return run_device_status(run);
}
