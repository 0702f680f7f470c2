#include "plot/backdrop.h"

#include <math.h>

Status plot_backdrop(const Plot *plot, const char *name, Section *backdrop) {
    *backdrop = (Section){0};
    const Section *section = &plot->section;
    if (!dataset_has_axis(&plot->dataset, name, section->axes[section->rank - 1].name))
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
