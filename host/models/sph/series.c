#include "models/sph/series.h"

Status sph_series_sample(SphSeries *series, double time) {
    TRY(sph_solver_read_probes(series->solver, series->at_probes));
    TRY(sph_solver_read_totals(series->solver, series->runup->values, series->volume->values));
    return sph_forces_sample_named(&series->forces, time);
}

static Status fill_record(void *context, Run *run) {
    SphSeries *series = context;
    TRY(sph_series_sample(series, run->clock->time));
    return sph_forces_track_peaks(&series->forces, run->clock->time);
}

static Status locate(void *solver, ProbeSite *site, bool *in_solid) {
    *in_solid = sph_solver_is_in_solid(solver, site->at);
    return OK;
}

Status sph_series_plan(SphSeries *series, Run *run, SphSolver *solver, const ProbeSettings *probes,
                       Stream stream) {
    SphLayout layout = sph_solver_layout(solver);
    ProbeDomain domain = {layout.dimensions == 2 ? PROBES_IN_SLICE : PROBES_AND_GAUGES, layout.crs,
                          .slack = 1e-3 * layout.spacing, .locate = locate, .context = solver};
    for (int a = 0; a < 3; a++)
        domain.min[a] = layout.min[a], domain.max[a] = layout.max[a];
    *series = (SphSeries){solver, .stream = stream};
    series->stream.with_start = true;
    series->stream.fill = fill_record;
    series->stream.context = series;
    TRY(probes_read(run->arena, probes, domain, &series->probes));
    return recorder_add(&run->recorder, &series->stream);
}

static Status declare_probes(SphSeries *series, Results *results) {
    Axis *probe = NULL;
    TRY(probes_declare(&series->probes, results, &probe));
    for (size_t k = 0; k < GAUGE_QUANTITIES; k++) {
        Variable *variable = NULL;
        VariableInfo info = gauge_quantities[k];
        info.axes[0] = probe;
        info.axes[1] = series->stream.axis;
        TRY(results_variable(results, info, &variable));
        series->at_probes[k] = variable->values;
    }
    return results_attribute(
        results, (Attribute){.name = "plot_series", .text = gauge_quantities[GAUGE_LEVEL].name});
}

Status sph_series_declare(SphSeries *series, Results *results) {
    bool is_slice = sph_solver_layout(series->solver).dimensions == 2;
    TRY(results_time_axis(results, "probe_time", "s", &series->stream.axis));
    if (series->probes.count > 0)
        TRY(declare_probes(series, results));
    TRY(water_totals_declare(results, series->stream.axis, is_slice, &series->runup,
                             &series->volume));
    return sph_forces_declare(&series->forces, results, series->solver, series->stream.axis);
}
