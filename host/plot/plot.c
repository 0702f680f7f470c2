// Reads the options of a picture and chooses its kind.
#include "plot/plot.h"

#include <math.h>
#include <string.h>

#include "base/text.h"
#include "case/units.h"

typedef struct {
    const char *var, *time, *height, *slice, *range;
} Choices;

static Status read_options(const char *const *options, Choices *choices, Plot *plot) {
    const struct {
        const char *name, **value;
    } known[] = {{"var", &choices->var},       {"time", &choices->time},
                 {"height", &choices->height}, {"slice", &choices->slice},
                 {"range", &choices->range},   {"observed", &plot->observed}};
    for (; options && options[0]; options += 2) {
        size_t k = 0;
        while (k < COUNT_OF(known) && strcmp(known[k].name, options[0]) != 0)
            k++;
        if (!options[1])
            return BAD_INPUT("the option \"%s\" has no value", options[0]);
        if (k < COUNT_OF(known))
            *known[k].value = options[1];
        else if (strcmp(options[0], "match") != 0)
            return BAD_INPUT("a picture has no option \"%s\"", options[0]);
        else if (!strchr(options[1], '=') || plot->match_count == MAX_MATCHES)
            return BAD_INPUT("--match %s: write it as PROBE=COLUMN, at most %d times", options[1],
                             MAX_MATCHES);
        else
            plot->matches[plot->match_count++] = options[1];
    }
    plot->range = (Range){NAN, NAN};
    const char *rest = choices->range ? text_scan_number(choices->range, &plot->range.low) : NULL;
    if (choices->range && !(rest && *rest == ',' && text_to_number(rest + 1, &plot->range.high) &&
                            plot->range.low < plot->range.high))
        return BAD_INPUT("--range %s: write it as LOW,HIGH with the lower first", choices->range);
    return OK;
}

static Status add_cut(Plot *plot, const char *variable, const char *axis, const char *text,
                      const char *unit) {
    Cut *cut = &plot->cuts[plot->cut_count++];
    cut->axis = axis;
    if (dataset_has(&plot->dataset, variable) && !dataset_has_axis(&plot->dataset, variable, axis))
        return BAD_INPUT("%s: %s does not vary with %s", plot->dataset.path, variable, axis);
    return units_parse(text, unit, &cut->at) == OK ? OK
                                                   : BAD_INPUT("%s: %s", axis, spindrift_message());
}

// A series of means may have an axis of its own, such as time_24h, which its cell_methods names.
static const char *time_axis_of(const Plot *plot, const char *variable) {
    const char *methods = dataset_text(&plot->dataset, variable, "cell_methods");
    const char *name = methods ? arena_text(plot->arena, methods, strcspn(methods, ":")) : NULL;
    return name && strncmp(name, "time_", strlen("time_")) == 0 ? name : "time";
}

static Status choose_cuts(const Choices *choices, const char *variable, Plot *plot) {
    const char *slice = choices->slice;
    if (slice && !((slice[0] == 'x' || slice[0] == 'y') && slice[1] == '='))
        return BAD_INPUT("--slice %s: write it as x=X or y=Y", slice);
    if (slice)
        TRY(add_cut(plot, variable, slice[0] == 'x' ? "x" : "y", slice + 2, "m"));
    if (choices->time)
        TRY(add_cut(plot, variable, time_axis_of(plot, variable), choices->time, "s"));
    else if (dataset_has_axis(&plot->dataset, variable, "x") ||
             dataset_has_axis(&plot->dataset, variable, "y") ||
             strcmp(plot->style, "isopleths") == 0)
        plot->cuts[plot->cut_count++] = (Cut){time_axis_of(plot, variable), INFINITY};
    if (choices->height)
        TRY(add_cut(plot, variable, "height", choices->height, "m"));
    else if (!slice)
        plot->cuts[plot->cut_count++] = (Cut){"height", -INFINITY};
    return OK;
}

static const char *default_variable(const Plot *plot, const Choices *choices) {
    const Dataset *dataset = &plot->dataset;
    bool series = plot->observed && !choices->time && dataset_has(dataset, "probe");
    const char *name = dataset_text(dataset, NULL, series ? "plot_series" : "plot_variable");
    if (!series && choices->time && name && !dataset_has_axis(dataset, name, "time"))
        name = NULL;
    return name ? name : dataset_first_along(dataset, series ? "probe" : "time");
}

static Status draw(Plot *plot, const Choices *choices) {
    const char *variable = choices->var ? choices->var : default_variable(plot, choices);
    if (!variable)
        return BAD_INPUT("%s: choose a variable with --var", plot->dataset.path);
    Section *section = &plot->section;
    const char *style = dataset_text(&plot->dataset, variable, "plot_style");
    plot->style = style ? style : "";
    TRY(choose_cuts(choices, variable, plot));
    TRY(dataset_read(&plot->dataset, variable, plot->cuts, plot->cut_count, section));
    const char *title = dataset_text(&plot->dataset, NULL, "title");
    plot->title = title ? title : plot->dataset.path;
    TRY_MEMORY(plot->subtitle = arena_format(plot->arena, "%s%s%s", section->long_name,
                                             *section->where ? " at " : "", section->where));
    if (section->rank == 1 || (section->rank == 2 && section->axes[0].labels))
        return plot_lines(plot);
    if (section->rank != 2)
        return BAD_INPUT("%s: %s is neither a line nor a plane", plot->dataset.path, variable);
    if (plot->observed)
        return BAD_INPUT("--observed goes with series and profiles, but %s is a map", variable);
    return plot_plane(plot);
}

Status plot_backdrop(const Plot *plot, const char *name, Section *backdrop) {
    *backdrop = (Section){0};
    const Section *section = &plot->section;
    if (!dataset_has_axis(&plot->dataset, name, section->axes[section->rank - 1].name))
        return OK;
    return dataset_read(&plot->dataset, name, plot->cuts, plot->cut_count, backdrop);
}

void plot_ground(cairo_t *canvas, const Frame *frame, const Section *ground, Colour colour) {
    if (!ground->values || ground->rank != 1)
        return;
    const double *x = ground->axes[0].values;
    double floor = frame->top + frame->height;
    for (size_t first = 0, end = 0; first < ground->count; first = end + 1) {
        cairo_move_to(canvas, frame_x(frame, x[first]), floor);
        for (end = first; end < ground->count && !isnan(ground->values[end]); end++)
            cairo_line_to(canvas, frame_x(frame, x[end]), frame_y(frame, ground->values[end]));
        cairo_line_to(canvas, frame_x(frame, x[end > first ? end - 1 : first]), floor);
    }
    canvas_colour(canvas, colour);
    cairo_fill(canvas);
}

Status spindrift_plot(const char *result_path, const char *picture_path,
                      const char *const *options) {
    Arena arena = {0};
    Plot plot = {.arena = &arena, .picture = picture_path};
    Choices choices = {0};
    Status status = read_options(options, &choices, &plot);
    if (status == OK)
        status = dataset_open(&arena, result_path, &plot.dataset);
    if (status == OK) {
        status = draw(&plot, &choices);
        dataset_close(&plot.dataset);
    }
    arena_release(&arena);
    return status;
}
