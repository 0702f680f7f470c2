// The results along probe_time: probes, run-up and volume.
#include "device/atomics.h"
#include "models/sph/state.h"
#include "output/axes.h"
#include "sph/ground.h"

static const double sensor_time = 0.1;

static Status read_probe(const SphBasin *basin, const Place *place, SphProbe *probe) {
    Vector given;
    TRY(place_resolve(place, basin->terrain.crs, &given));
    const char *name = place->node->key;
    int dimensions = basin->dimensions;
    if (given.count != dimensions && given.count != dimensions - 1)
        return BAD_CASE(place->node, NULL, "probe \"%s\" must be %s", name,
                        dimensions == 2 ? "[x] or [x, z]" : "[x, y] or [x, y, z]");
    float at[3] = {0, 0, 0};
    for (int k = 0; k < given.count; k++) {
        int a = k == dimensions - 1 ? 2 : k;
        double inside = given.at[k] - basin->origin[a], slack = 1e-3 * basin->scales.length;
        if (inside < -slack || inside > basin->size[a] + slack)
            return BAD_CASE(
                place->node, NULL,
                "probe \"%s\" is outside the domain, where %c runs from %.10g to %.10g m", name,
                "xyz"[a], basin -> origin[a], basin -> origin[a] + basin -> size[a]);
        at[a] = (float)basin_local(basin, a, given.at[k]);
    }
    if (given.count < dimensions)
        at[2] = (float)basin_ground(basin, at[0], at[1]);
    *probe = (SphProbe){vec3(at[0], at[1], at[2]), .is_gauge = given.count < dimensions};
    return OK;
}

Status gauges_read(Sph *sph, Run *run) {
    SphGauges *gauges = &sph->gauges;
    const struct SphProbes *given = &sph->settings.probes;
    gauges->probe_count = given->points.count;
    TRY_ALLOCATE(run->arena, gauges->probes, gauges->probe_count);
    TRY_ALLOCATE(run->arena, gauges->names, gauges->probe_count);
    for (size_t k = 0; k < gauges->probe_count; k++) {
        gauges->names[k] = given->points.items[k].node->key;
        TRY(read_probe(&sph->basin, &given->points.items[k], &gauges->probes[k]));
    }
    return OK;
}

static Status declare_probes(SphGauges *gauges, Results *results) {
    Axis *probe = NULL;
    TRY(results_probe_axis(results, gauges->names, gauges->probe_count, &probe));
    for (size_t k = 0; k < GAUGE_QUANTITIES; k++) {
        VariableInfo info = gauge_quantities[k];
        info.axes[0] = probe;
        info.axes[1] = gauges->time;
        TRY(results_variable(results, info, &gauges->at_probes[k]));
    }
    return results_attribute(results,
                             (Attribute){.name = "plot_series", .text = gauge_quantities[0].name});
}

Status gauges_start(Sph *sph, Run *run) {
    SphGauges *gauges = &sph->gauges;
    const SphSettings *settings = &sph->settings;
    const SphBasin *basin = &sph->basin;
    Device *device = run->device;
    gauges->schedule = schedule_make(isnan(settings->probes.every) ? settings->output.every
                                                                   : settings->probes.every,
                                     settings->time.duration, true);
    TRY(results_time_axis(run->results, "probe_time", "s", &gauges->time));
    if (gauges->probe_count > 0)
        TRY(declare_probes(gauges, run->results));
    TRY(water_totals_declare(run->results, gauges->time, basin->dimensions == 2, &gauges->runup,
                             &gauges->volume));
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
