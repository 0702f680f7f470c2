// Reads the options of a picture and chooses its kind.
#include "plot/plot.h"

#include <math.h>
#include <string.h>

#include "base/text.h"

static Status read_range(const char *text, Range *range) {
    const char *rest = text_scan_number(text, &range->low);
    if (rest && *rest == ',' && text_to_number(rest + 1, &range->high) && range->low < range->high)
        return OK;
    return BAD_INPUT("--range %s: write it as LOW,HIGH with the lower first", text);
}

static Status read_option(const char *name, const char *value, Plot *plot) {
    if (!value)
        return BAD_INPUT("the option \"%s\" has no value", name);
    if (strcmp(name, "range") == 0)
        return read_range(value, &plot->range);
    if (strcmp(name, "observed") == 0) {
        plot->observed = value;
    } else if (strcmp(name, "match") == 0) {
        if (!strchr(value, '=') || plot->match_count == MAX_MATCHES)
            return BAD_INPUT("--match %s: write it as PROBE=COLUMN, at most %d times", value,
                             MAX_MATCHES);
        plot->matches[plot->match_count++] = value;
    } else if (!selection_take_option(&plot->selection, name, value)) {
        return BAD_INPUT("a picture has no option \"%s\"", name);
    }
    return OK;
}

static Status draw(Plot *plot) {
    Section *section = &plot->section;
    TRY(selection_read(&plot->dataset, plot->observed != NULL, &plot->selection, section));
    const char *variable = section->name;
    const char *style = dataset_text(&plot->dataset, variable, "plot_style");
    plot->style = style ? style : "";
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
    return dataset_read(&plot->dataset, name, plot->selection.cuts, plot->selection.cut_count,
                        backdrop);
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
    Plot plot = {.arena = &arena, .picture = picture_path, .range = {NAN, NAN}};
    Status status = OK;
    for (; status == OK && options && options[0]; options += 2)
        status = read_option(options[0], options[1], &plot);
    if (status == OK)
        status = dataset_open(&arena, result_path, &plot.dataset);
    if (status == OK) {
        status = draw(&plot);
        dataset_close(&plot.dataset);
    }
    arena_release(&arena);
    return status;
}
