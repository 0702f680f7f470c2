#include "plot/arrows.h"

#include <math.h>
#include <string.h>

#include "plot/backdrop.h"

enum { ARROW_SPACING = 21, LONGEST_ARROW = 20 };

typedef struct {
    Section across, up, terrain;
    bool is_map;
} Winds;

typedef struct {
    double x, y, dx, dy; // on the page
} Arrow;

static size_t nearest(const Coordinate *axis, double at) {
    size_t best = 0;
    for (size_t k = 1; k < axis->length; k++)
        best = fabs(axis->values[k] - at) < fabs(axis->values[best] - at) ? k : best;
    return best;
}

// Its length is the speed, and it points along the flow as the frame stretches it. NaN outside the
// air.
static Arrow arrow_at(const Winds *winds, const PlotFrame *frame, double across, double up) {
    const Coordinate *axes = winds->across.axes;
    double width = frame->x.high - frame->x.low, height = frame->y.high - frame->y.low;
    double x = frame->x.low + across * width, y = frame->y.low + up * height;
    size_t column = nearest(&axes[1], x);
    double row_at =
        y - (!winds->is_map && winds->terrain.values ? winds->terrain.values[column] : 0);
    size_t cell = nearest(&axes[0], row_at) * axes[1].length + column;
    double u = winds->across.values[cell], v = winds->up.values[cell];
    double dx = u * frame->width / width, dy = -v * frame->height / height;
    bool in_air = winds->is_map || (row_at >= 0 && row_at <= axes[0].values[axes[0].length - 1]);
    double scale = in_air ? hypot(u, v) / hypot(dx, dy) : NAN;
    return (Arrow){frame_x(frame, x), frame_y(frame, y), scale * dx, scale * dy};
}

static void trace_arrow(cairo_t *canvas, Arrow arrow, double scale) {
    double dx = scale * arrow.dx, dy = scale * arrow.dy, length = hypot(dx, dy);
    if (!(length > 0.5))
        return;
    double head = fmin(4 / length, 0.5), x = arrow.x + dx / 2, y = arrow.y + dy / 2;
    cairo_move_to(canvas, x - dx, y - dy);
    cairo_line_to(canvas, x, y);
    cairo_move_to(canvas, x - head * (dx + 0.45 * dy), y - head * (dy - 0.45 * dx));
    cairo_line_to(canvas, x, y);
    cairo_line_to(canvas, x - head * (dx - 0.45 * dy), y - head * (dy + 0.45 * dx));
}

static void draw(cairo_t *canvas, const PlotFrame *frame, const Winds *winds) {
    int columns = (int)ceil(frame->width / ARROW_SPACING),
        rows = (int)ceil(frame->height / ARROW_SPACING);
    double fastest = 0;
    for (int pass = 0; pass < 2; pass++)
        for (int k = 0; k < columns * rows; k++) {
            int row = k / columns;
            Arrow arrow = arrow_at(winds, frame, (k % columns + 0.5) / columns, (row + 0.5) / rows);
            if (pass == 0)
                fastest = fmax(fastest, hypot(arrow.dx, arrow.dy));
            else
                trace_arrow(canvas, arrow, LONGEST_ARROW / fastest);
        }
    // Dark on light, to show on every colour of the scale.
    cairo_set_line_cap(canvas, CAIRO_LINE_CAP_ROUND);
    cairo_set_source_rgba(canvas, 1, 1, 1, 0.55);
    cairo_set_line_width(canvas, 1.9);
    cairo_stroke_preserve(canvas);
    canvas_colour(canvas, (Colour){0.1, 0.1, 0.12});
    cairo_set_line_width(canvas, 0.7);
    cairo_stroke(canvas);
}

Status plot_arrows(const Plot *plot, cairo_t *canvas, const PlotFrame *frame) {
    const Coordinate *axes = plot->section.axes;
    Winds winds = {.is_map = strcmp(axes[0].name, "height") != 0};
    const char *across = strcmp(axes[1].name, "x") == 0 ? "u" : "v";
    TRY(dataset_read(&plot->dataset, across, plot->selection.cuts, plot->selection.cut_count,
                     &winds.across));
    TRY(dataset_read(&plot->dataset, winds.is_map && *axes[0].name != 'z' ? "v" : "w",
                     plot->selection.cuts, plot->selection.cut_count, &winds.up));
    TRY(plot_backdrop(plot, "terrain", &winds.terrain));
    if (winds.across.count != plot->section.count || winds.up.count != plot->section.count)
        return BAD_INPUT("%s: its winds do not lie on one grid", plot->dataset.path);
    cairo_save(canvas);
    draw(canvas, frame, &winds);
    cairo_restore(canvas);
    return OK;
}
