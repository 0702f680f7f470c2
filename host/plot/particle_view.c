#include "plot/particle_view.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "case/units.h"

enum { BATCH = 1 << 18 };
static const double thickness_of_a_cloud = 0.05; // the share of it that a slice shows

static bool is_speed(const ParticleView *view) {
    return strcmp(view->variable, "speed") == 0 && !dataset_has(view->dataset, "speed");
}

static Status read_values(const Dataset *dataset, const ParticleView *view, size_t first,
                          size_t count, double **values) {
    if (!is_speed(view))
        return dataset_read_part(dataset, view->variable, first, count, values);
    TRY_ALLOCATE(dataset->arena, *values, count);
    for (int a = 0; a < 3; a++) {
        double *component = NULL;
        TRY(dataset_read_part(dataset, (const char *[]){"u", "v", "w"}[a], first, count,
                              &component));
        for (size_t k = 0; k < count; k++)
            (*values)[k] = sqrt((*values)[k] * (*values)[k] + component[k] * component[k]);
    }
    return OK;
}

static Status visit_batch(const Dataset *dataset, const ParticleView *view, size_t first,
                          size_t count, ParticleVisitor *visit, void *context) {
    double *at[3] = {NULL, NULL, NULL}, *values = NULL;
    for (int a = 0; a < 3 && view->axes[a]; a++)
        TRY(dataset_read_part(dataset, view->axes[a], first, count, &at[a]));
    TRY(read_values(dataset, view, first, count, &values));
    for (size_t k = 0; at[0] && at[1] && k < count; k++) {
        SeenParticle particle = {{at[0][k], at[1][k], at[2] ? at[2][k] : 0}, values[k]};
        if (fabs(particle.at[0] + particle.at[1] + particle.value) < 1e36 && // the fill value
            !(fabs(particle.at[2] - view->slice_at) > view->thickness / 2))
            visit(context, &particle);
    }
    return OK;
}

Status particle_view_visit(const ParticleView *view, size_t record, ParticleVisitor *visit,
                           void *context) {
    Status status = OK;
    for (size_t first = view->starts[record], end = view->starts[record + 1];
         status == OK && first < end; first += BATCH) {
        Arena scratch = {0};
        Dataset dataset = {&scratch, view->dataset->path, view->dataset->id};
        status = visit_batch(&dataset, view, first, end - first < BATCH ? end - first : BATCH,
                             visit, context);
        arena_release(&scratch);
    }
    return status;
}

static Status read_records(ParticleView *view) {
    Section counts;
    TRY(dataset_read(view->dataset, "particle_count", NULL, 0, &counts));
    if (counts.rank != 1)
        return BAD_INPUT("%s: particle_count is not a series", view->dataset->path);
    view->times = counts.axes[0];
    TRY_ALLOCATE(view->dataset->arena, view->starts, counts.count + 1);
    for (size_t k = 0; k < counts.count; k++)
        view->starts[k + 1] =
            view->starts[k] +
            (counts.values[k] > 0 && counts.values[k] < 1e15 ? (size_t)counts.values[k] : 0);
    return view->starts[counts.count] > 0
               ? OK
               : BAD_INPUT("%s: no record has any particles", view->dataset->path);
}

static Status choose_variable(const char *wanted, const char *upright, ParticleView *view) {
    const Dataset *dataset = view->dataset;
    bool has_velocity = dataset_has(dataset, "u");
    view->variable = wanted ? wanted : has_velocity ? "speed" : upright;
    view->units = dataset_text(dataset, is_speed(view) ? "u" : view->variable, "units");
    if (view->units && (is_speed(view) || dataset_has_axis(dataset, view->variable, "particle")))
        return OK;
    Suggestion suggestion = {.typed = view->variable};
    const char *name = NULL;
    if (has_velocity)
        suggestion_consider(&suggestion, "speed");
    for (int cursor = 0; (name = dataset_next_variable(dataset, &cursor));)
        if (dataset_has_axis(dataset, name, "particle"))
            suggestion_consider(&suggestion, name);
    return BAD_INPUT("%s: the particles have no \"%s\" %s", dataset->path, view->variable,
                     suggestion_advice(&suggestion));
}

// Those of `sph` have a volume, which is an area in a vertical slice. The first are as they
// started.
static Status find_spacing(ParticleView *view, bool *is_slice) {
    const char *units = dataset_text(view->dataset, "volume", "units");
    size_t count =
        view->starts[view->times.length] < BATCH ? view->starts[view->times.length] : BATCH;
    double *volumes = NULL, sum = 0;
    *is_slice = units && strcmp(units, "m2") == 0;
    if (!units)
        return OK;
    TRY(dataset_read_part(view->dataset, "volume", 0, count, &volumes));
    for (size_t k = 0; k < count; k++)
        sum += volumes[k];
    view->spacing = pow(sum / (double)count, *is_slice ? 1.0 / 2 : 1.0 / 3);
    return OK;
}

static void widen_depth(void *range, const SeenParticle *particle) {
    *(PlotRange *)range = range_including(*(PlotRange *)range, &particle->at[2], 1);
}

static Status read_slice(const char *slice, const char *upright, ParticleView *view) {
    const char *const views[][3] = {{"y", upright, "x"}, {"x", upright, "y"}, {"x", "y", upright}};
    double at = 0;
    if (*slice < 'x' || *slice > 'z' || slice[1] != '=' || units_parse(slice + 2, "m", &at) != OK)
        return BAD_INPUT("--slice %s: write it as x=X, y=Y or z=Z", slice);
    memcpy(view->axes, views[*slice - 'x'], sizeof view->axes);
    view->is_from_above = *slice == 'z';
    PlotRange depth = EMPTY_RANGE;
    for (size_t record = view->times.length;
         view->spacing == 0 && depth.low > depth.high && record-- > 0;)
        TRY(particle_view_visit(view, record, widen_depth, &depth));
    view->thickness =
        view->spacing > 0 ? view->spacing : thickness_of_a_cloud * (depth.high - depth.low);
    view->slice_at = at;
    return OK;
}

Status particle_view_open(const Plot *plot, ParticleView *view) {
    const Dataset *dataset = &plot->dataset;
    const char *slice = plot->selection.slice;
    const char *upright = dataset_has(dataset, "height") ? "height"
                          : dataset_has(dataset, "z")    ? "z"
                                                         : NULL;
    bool is_slice = false;
    *view = (ParticleView){dataset, {"x", "y", upright}, .is_from_above = true, .slice_at = NAN};
    TRY(read_records(view));
    TRY(choose_variable(plot->selection.var, upright ? upright : "y", view));
    TRY(find_spacing(view, &is_slice));
    if (slice && (is_slice || !upright))
        return BAD_INPUT("%s: these particles lie in one plane, so leave out --slice",
                         dataset->path);
    if (is_slice)
        view->axes[1] = upright, view->axes[2] = NULL, view->is_from_above = false;
    return slice ? read_slice(slice, upright, view) : OK;
}
