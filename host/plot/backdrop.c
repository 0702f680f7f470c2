#include "plot/backdrop.h"

#include <math.h>
#include <string.h>

const char *plot_axis_name(const Coordinate *axis) {
    return strrchr(axis->name, '_') ? strrchr(axis->name, '_') + 1 : axis->name;
}

Status plot_backdrop(const Plot *plot, const char *name, Section *backdrop) {
    const Coordinate *across = &plot->section.axes[plot->section.rank - 1];
    *backdrop = (Section){0};
    TRY_MEMORY(name =
                   arena_format(plot->arena, "%.*s%s", (int)(plot_axis_name(across) - across->name),
                                across->name, name));
    if (!dataset_has_axis(&plot->dataset, name, across->name))
        return OK;
    return dataset_read(&plot->dataset, name, plot->selection.cuts, plot->selection.cut_count,
                        backdrop);
}

void plot_ground(cairo_t *canvas, const PlotFrame *frame, const Section *ground, Colour colour) {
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
