#include "output/selection.h"

#include <math.h>
#include <string.h>

#include "case/units.h"

bool selection_take_option(Selection *selection, const char *name, const char *value) {
    const char *const names[] = {"var", "time", "height", "slice"};
    const char **values[] = {&selection->var, &selection->time, &selection->height,
                             &selection->slice};
    for (size_t k = 0; k < COUNT_OF(names); k++)
        if (strcmp(name, names[k]) == 0)
            return *values[k] = value, true;
    return false;
}

static Status add_cut(const Dataset *dataset, Selection *selection, const char *axis,
                      const char *text, const char *unit) {
    Cut *cut = &selection->cuts[selection->cut_count++];
    cut->axis = axis;
    if (dataset_has(dataset, selection->var) && !dataset_has_axis(dataset, selection->var, axis))
        return BAD_INPUT("%s: %s does not vary with %s", dataset->path, selection->var, axis);
    return units_parse(text, unit, &cut->at) == OK ? OK
                                                   : BAD_INPUT("%s: %s", axis, spindrift_message());
}

// A series of means may have an axis of its own, such as time_24h, which its cell_methods names.
static const char *time_axis_of(const Dataset *dataset, const char *variable) {
    const char *methods = dataset_text(dataset, variable, "cell_methods");
    const char *name = methods ? arena_text(dataset->arena, methods, strcspn(methods, ":")) : NULL;
    return name && strncmp(name, "time_", strlen("time_")) == 0 ? name : "time";
}

static Status choose_cuts(const Dataset *dataset, Selection *selection) {
    const char *slice = selection->slice, *time = time_axis_of(dataset, selection->var);
    const char *style =
        dataset_text(dataset, selection->var, "plot_style"); // nested grids have other axes
    if (slice && !((slice[0] == 'x' || slice[0] == 'y') && slice[1] == '='))
        return BAD_INPUT("--slice %s: write it as x=X or y=Y", slice);
    if (slice)
        TRY(add_cut(dataset, selection, slice[0] == 'x' ? "x" : "y", slice + 2, "m"));
    if (selection->time)
        TRY(add_cut(dataset, selection, time, selection->time, "s"));
    else if (dataset_has_axis(dataset, selection->var, "x") ||
             dataset_has_axis(dataset, selection->var, "y") ||
             (style && strcmp(style, "isopleths") == 0))
        selection->cuts[selection->cut_count++] = (Cut){time, INFINITY};
    if (selection->height)
        TRY(add_cut(dataset, selection, "height", selection->height, "m"));
    else if (!slice)
        selection->cuts[selection->cut_count++] = (Cut){"height", -INFINITY};
    return OK;
}

static const char *default_variable(const Dataset *dataset, bool prefers_series,
                                    const Selection *selection) {
    bool series = prefers_series && !selection->time && dataset_has(dataset, "probe");
    const char *name = dataset_text(dataset, NULL, series ? "plot_series" : "plot_variable");
    if (!series && selection->time && name && !dataset_has_axis(dataset, name, "time"))
        name = NULL;
    return name ? name : dataset_first_along(dataset, series ? "probe" : "time");
}

Status selection_read(const Dataset *dataset, bool prefers_series, Selection *selection,
                      Section *section) {
    if (!selection->var && !(selection->var = default_variable(dataset, prefers_series, selection)))
        return BAD_INPUT("%s: choose a variable with --var", dataset->path);
    TRY(choose_cuts(dataset, selection));
    return dataset_read(dataset, selection->var, selection->cuts, selection->cut_count, section);
}
