#include "output/selection.h"

#include <math.h>
#include <string.h>

#include "base/files.h"
#include "base/text.h"
#include "case/calendar.h"
#include "case/document.h"
#include "case/units.h"
#include "geo/map_grid.h"

bool selection_take_option(Selection *selection, const char *name, const char *value) {
    const char *const names[] = {"var", "time", "height", "slice"};
    const char **values[] = {&selection->var, &selection->time, &selection->height,
                             &selection->slice};
    for (size_t k = 0; k < COUNT_OF(names); k++)
        if (strcmp(name, names[k]) == 0)
            return *values[k] = value, true;
    return false;
}

Status selection_time(const Coordinate *axis, const char *text, double *time) {
    if (units_parse(text, "s", time) == OK)
        return OK;
    if (calendar_parse(text, time) != OK)
        return BAD_INPUT("--time %s: write it like 90, \"1.5 h\" or 2018-06-21T03:00Z", text);
    *time -= axis->epoch;
    return isnan(*time)
               ? BAD_INPUT("--time %s: the run has no date, so give a time since its start", text)
               : OK;
}

static Status require_axis(const Dataset *dataset, const Selection *selection, const char *axis,
                           const char *kind) {
    return axis || !dataset_has(dataset, selection->var)
               ? OK
               : BAD_INPUT("%s: %s does not vary with %s", dataset->path, selection->var, kind);
}

static Status add_length_cut(const Dataset *dataset, Selection *selection, const char *kind,
                             const char *text) {
    const char *axis = dataset_axis_of_kind(dataset, selection->var, kind);
    TRY(require_axis(dataset, selection, axis, kind));
    DatasetCut *cut = &selection->cuts[selection->cut_count++];
    cut->axis = axis ? axis : kind;
    bool is_longitude = text_ends_with(cut->axis, "lon");
    if (units_parse(text, is_longitude || text_ends_with(cut->axis, "lat") ? "degree" : "m",
                    &cut->at) != OK)
        return BAD_INPUT("%s: %s", kind, spindrift_message());
    if (!is_longitude)
        return OK;
    Coordinate meridians;
    TRY(dataset_coordinate(dataset, cut->axis, &meridians));
    cut->at = longitude_near(cut->at, meridians.values[meridians.length / 2]);
    return OK;
}

static Status add_slice_cut(const Dataset *dataset, Selection *selection) {
    static const char *const starts[][2] = {
        {"x=", "x"}, {"y=", "y"}, {"z=", "z"}, {"lon=", "x"}, {"lat=", "y"}};
    const char *slice = selection->slice;
    for (size_t k = 0; k < COUNT_OF(starts); k++) {
        const char *axis = dataset_axis_of_kind(dataset, selection->var, starts[k][1]);
        size_t length = strlen(starts[k][0]);
        if (strncmp(slice, starts[k][0], length) != 0)
            continue;
        if (*slice == 'l' && axis && text_ends_with(axis, starts[k][1]))
            return BAD_INPUT("--slice %s: this grid is in metres; give x=X or y=Y", slice);
        return add_length_cut(dataset, selection, starts[k][1], slice + length);
    }
    return BAD_INPUT(
        "--slice %s: write it as x=X, y=Y or z=Z, or on the sphere as lon=LON or lat=LAT", slice);
}

static Status add_time_cut(const Dataset *dataset, Selection *selection) {
    const char *variable = selection->var, *axis = dataset_axis_of_kind(dataset, variable, "time");
    DatasetCut cut = {axis, INFINITY};
    Coordinate times;
    if (selection->time)
        TRY(require_axis(dataset, selection, axis, "time"));
    if (selection->time && axis) {
        TRY(dataset_coordinate(dataset, axis, &times));
        TRY(selection_time(&times, selection->time, &cut.at));
    }
    const char *last = dataset_axis_name(dataset, variable, dataset_rank(dataset, variable) - 1);
    bool has_places = last && (text_ends_with(last, "_s") || text_ends_with(last, "_facet") ||
                               strcmp(last, "column") == 0);
    if (axis && (selection->time || has_places || dataset_axis_of_kind(dataset, variable, "x") ||
                 dataset_axis_of_kind(dataset, variable, "y")))
        selection->cuts[selection->cut_count++] = cut;
    return OK;
}

// A solid volume is cut through its middle, and the air at its lowest height.
static Status choose_cuts(const Dataset *dataset, Selection *selection) {
    const char *slice = selection->slice;
    if (slice)
        TRY(add_slice_cut(dataset, selection));
    TRY(add_time_cut(dataset, selection));
    bool has_z = dataset_has_axis(dataset, selection->var, "z");
    if (selection->height)
        return add_length_cut(dataset, selection, has_z ? "z" : "height", selection->height);
    Coordinate z;
    if (has_z)
        TRY(dataset_coordinate(dataset, "z", &z));
    if (!slice)
        selection->cuts[selection->cut_count++] =
            has_z ? (DatasetCut){"z", z.values[z.length / 2]} : (DatasetCut){"height", -INFINITY};
    return OK;
}

Status selection_choose_variable(const Dataset *dataset, bool series, bool changing,
                                 Selection *selection) {
    if (selection->var)
        return OK;
    const char *name = dataset_text(dataset, NULL, series ? "plot_series" : "plot_variable");
    if (changing && name && !dataset_axis_of_kind(dataset, name, "time")) {
        const char *present = strncmp(name, "max_", 4) == 0      ? name + 4
                              : strcmp(name, "flood_depth") == 0 ? "water_level"
                                                                 : "";
        name = dataset_has(dataset, present) ? present : NULL;
    }
    selection->var = name ? name : dataset_first_along(dataset, series ? "probe" : "time");
    return selection->var ? OK : BAD_INPUT("%s: choose a variable with --var", dataset->path);
}

Status selection_resolve(const Dataset *dataset, bool prefers_series, Selection *selection) {
    bool series = prefers_series && !selection->time && dataset_has(dataset, "probe");
    TRY(selection_choose_variable(dataset, series, selection->time != NULL, selection));
    return choose_cuts(dataset, selection);
}

Status selection_read(const Dataset *dataset, Selection *selection, Section *section) {
    TRY(selection_resolve(dataset, false, selection));
    return dataset_read(dataset, selection->var, selection->cuts, selection->cut_count, section);
}

static bool case_names(const Dataset *dataset, const char *text, const char *path) {
    const char *folder = file_folder(dataset->arena, dataset->path);
    Node root;
    return text && folder && document_parse_value(dataset->arena, text, "the case", &root) == OK &&
           (node_naming_file(&root, "", path) || node_naming_file(&root, folder, path));
}

Status selection_protect_inputs(const Dataset *dataset, const char *path) {
    if (files_are_one(path, dataset->path))
        return BAD_INPUT("%s: this would overwrite the result itself", path);
    bool is_input = case_names(dataset, dataset_text(dataset, NULL, "case"), path);
    char *changes = (char *)dataset_text(dataset, NULL, "case_changes");
    while (changes && !is_input) {
        const char *value = strchr(strsep(&changes, "\n"), '=');
        is_input = value && case_names(dataset, value + 1, path);
    }
    return is_input ? BAD_INPUT("%s is an input of the case; give another name with -o", path) : OK;
}
