#include "plot/axes.h"

#include <math.h>
#include <string.h>

enum { MAX_TICKS = 32 };

typedef struct {
    int count;
    double at[MAX_TICKS];
    PlotLabel labels[MAX_TICKS];
} Ticks;

PlotLabel axes_tick_label(double at, TickStyle style) {
    PlotLabel label;
    if (style == TICKS_PLAIN || style == TICKS_EXPONENTS) {
        snprintf(label.text, sizeof label.text, "%.8g", style == TICKS_PLAIN ? at : pow(10, at));
        return label;
    }
    at = round(1e7 * remainder(at, 360)) / 1e7;
    const char *sides = style == TICKS_LONGITUDES ? "EW" : "NS";
    snprintf(label.text, sizeof label.text, "%.10g°%.*s", fabs(at), at != 0 && fabs(at) != 180,
             sides + (at < 0));
    return label;
}

// Multiples of 1, 2 or 5 times a power of ten, about `wanted` of them.
static Ticks choose_ticks(PlotRange range, double wanted, TickStyle style) {
    double rough = (range.high - range.low) / fmax(wanted, 2), power = pow(10, floor(log10(rough)));
    double step = power * (rough > 7 * power     ? 10
                           : rough > 3.2 * power ? 5
                           : rough > 1.4 * power ? 2
                                                 : 1);
    step = style == TICKS_EXPONENTS ? fmax(step, 1) : step;
    Ticks ticks = {0};
    for (double first = ceil(range.low / step - 1e-6); ticks.count < MAX_TICKS; ticks.count++) {
        double at = (first + ticks.count) * step + 0.0; // adding zero turns -0 into 0
        if (!(at <= range.high + 1e-6 * step))
            break;
        ticks.at[ticks.count] = at;
        ticks.labels[ticks.count] = axes_tick_label(at, style);
    }
    return ticks;
}

static void draw_line(cairo_t *canvas, double x, double y, double across, double down) {
    canvas_colour(canvas, INK_COLOUR);
    cairo_move_to(canvas, x, y);
    cairo_rel_line_to(canvas, across, down);
    cairo_stroke(canvas);
}

void axes_draw_border(cairo_t *canvas, const PlotFrame *frame) {
    canvas_colour(canvas, INK_COLOUR);
    cairo_set_line_width(canvas, 0.6);
    cairo_rectangle(canvas, frame->left, frame->top, frame->width, frame->height);
    cairo_stroke(canvas);
}

static void upright_text(cairo_t *canvas, double x, double y, const char *text) {
    cairo_save(canvas);
    cairo_translate(canvas, x, y);
    cairo_rotate(canvas, -M_PI / 2);
    canvas_text(canvas, 0, 0, 0.5, text);
    cairo_restore(canvas);
}

void axes_draw_side(cairo_t *canvas, const PlotFrame *frame, double side, TickStyle style,
                    const char *label) {
    double edge = frame->left + (side > 0 ? frame->width : 0);
    size_t longest = 0;
    Ticks ticks = choose_ticks(frame->y, frame->height / 45, style);
    for (int k = 0; k < ticks.count; k++) {
        const char *text = ticks.labels[k].text;
        draw_line(canvas, edge, frame_y(frame, ticks.at[k]), 3 * side, 0);
        canvas_text(canvas, edge + 6 * side, frame_y(frame, ticks.at[k]), side < 0, text);
        longest = strlen(text) > longest ? strlen(text) : longest;
    }
    if (label)
        upright_text(canvas, edge + side * fmin(17 + 6.2 * (double)longest, 64),
                     frame->top + frame->height / 2, label);
}

void axes_draw_bottom(cairo_t *canvas, const PlotFrame *frame, TickStyle style, const char *label) {
    double bottom = frame->top + frame->height;
    Ticks ticks = choose_ticks(frame->x, frame->width / 85, style);
    for (int k = 0; k < ticks.count; k++) {
        draw_line(canvas, frame_x(frame, ticks.at[k]), bottom, 0, 3);
        canvas_text(canvas, frame_x(frame, ticks.at[k]), bottom + 12, 0.5, ticks.labels[k].text);
    }
    if (label)
        canvas_text(canvas, frame->left + frame->width / 2, bottom + 30, 0.5, label);
}

void axes_draw(cairo_t *canvas, const PlotFrame *frame, const char *x_label, const char *y_label) {
    axes_draw_border(canvas, frame);
    axes_draw_bottom(canvas, frame, TICKS_PLAIN, x_label);
    axes_draw_side(canvas, frame, -1, TICKS_PLAIN, y_label);
}

double preferred_number(int step) {
    int decade = (int)floor(step / 3.0);
    return (const double[]){1, 2, 5}[step - 3 * decade] * pow(10, decade);
}
