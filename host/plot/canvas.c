#include "plot/canvas.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <errno.h>
#include <math.h>
#include <string.h>

#include "base/text.h"

static const Colour ink = {0.13, 0.13, 0.15};
static const double pixels_per_point = 2;

void canvas_colour(cairo_t *canvas, Colour colour) {
    cairo_set_source_rgb(canvas, colour.red, colour.green, colour.blue);
}

void canvas_text(cairo_t *canvas, double x, double y, double align, const char *text) {
    cairo_text_extents_t extents;
    cairo_text_extents(canvas, text, &extents);
    canvas_colour(canvas, ink);
    cairo_move_to(canvas, x - align * extents.x_advance, y + 0.36 * FONT_SIZE);
    cairo_show_text(canvas, text);
    cairo_new_path(canvas);
}

static void upright_text(cairo_t *canvas, double x, double y, const char *text) {
    cairo_save(canvas);
    cairo_translate(canvas, x, y);
    cairo_rotate(canvas, -M_PI / 2);
    canvas_text(canvas, 0, 0, 0.5, text);
    cairo_restore(canvas);
}

PlotLabel label_with_units(const char *name, const char *units) {
    PlotLabel label;
    bool plain = !*units || strcmp(units, "1") == 0;
    snprintf(label.text, sizeof label.text, plain ? "%.90s" : "%.90s (%.60s)", name, units);
    return label;
}

cairo_t *canvas_begin(double height, const char *title, const char *subtitle) {
    cairo_surface_t *page = cairo_recording_surface_create(
        CAIRO_CONTENT_COLOR_ALPHA, &(cairo_rectangle_t){0, 0, PAGE_WIDTH, ceil(height)});
    cairo_t *canvas = cairo_create(page);
    cairo_surface_destroy(page);
    cairo_set_source_rgb(canvas, 1, 1, 1);
    cairo_paint(canvas);
    cairo_select_font_face(canvas, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL, CAIRO_FONT_WEIGHT_BOLD);
    cairo_set_font_size(canvas, 1.3 * FONT_SIZE);
    cairo_text_extents_t extents = {0};
    cairo_text_extents(canvas, title, &extents);
    cairo_set_font_size(
        canvas,
        1.3 * FONT_SIZE * fmax(fmin((PAGE_WIDTH - MARGIN_LEFT - 10) / extents.x_advance, 1), 0.6));
    canvas_text(canvas, MARGIN_LEFT, 20, 0, title);
    cairo_select_font_face(canvas, "DejaVu Sans", CAIRO_FONT_SLANT_NORMAL,
                           CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(canvas, FONT_SIZE);
    canvas_text(canvas, MARGIN_LEFT, 38, 0, subtitle);
    cairo_set_line_join(canvas, CAIRO_LINE_JOIN_ROUND);
    return canvas;
}

static cairo_rectangle_t page_size(cairo_t *canvas) {
    cairo_rectangle_t size = {0};
    cairo_recording_surface_get_extents(cairo_get_target(canvas), &size);
    return size;
}

static cairo_surface_t *replay(cairo_t *canvas, double scale, cairo_surface_t *surface) {
    cairo_t *copy = cairo_create(surface);
    cairo_scale(copy, scale, scale);
    cairo_set_source_surface(copy, cairo_get_target(canvas), 0, 0);
    cairo_paint(copy);
    cairo_destroy(copy);
    cairo_surface_flush(surface);
    return surface;
}

cairo_surface_t *canvas_image(cairo_t *canvas, double scale) {
    cairo_rectangle_t size = page_size(canvas);
    return replay(canvas, scale,
                  cairo_image_surface_create(CAIRO_FORMAT_RGB24, (int)(scale * size.width),
                                             (int)(scale * size.height)));
}

static cairo_status_t write_page(cairo_t *canvas, const char *path) {
    cairo_rectangle_t size = page_size(canvas);
    bool png = text_ends_with(path, ".png");
    cairo_surface_t *file =
        png ? canvas_image(canvas, pixels_per_point)
            : replay(canvas, 1,
                     text_ends_with(path, ".svg")
                         ? cairo_svg_surface_create(path, size.width, size.height)
                         : cairo_pdf_surface_create(path, size.width, size.height));
    cairo_status_t status = png ? cairo_surface_write_to_png(file, path) : CAIRO_STATUS_SUCCESS;
    cairo_surface_finish(file);
    status = status ? status : cairo_surface_status(file);
    cairo_surface_destroy(file);
    return status;
}

Status canvas_finish(cairo_t *canvas, const char *path) {
    bool known = text_ends_with(path, ".png") || text_ends_with(path, ".svg") ||
                 text_ends_with(path, ".pdf");
    cairo_status_t status = cairo_status(canvas);
    if (known && !status)
        status = write_page(canvas, path);
    const char *cause =
        status == CAIRO_STATUS_WRITE_ERROR ? strerror(errno) : cairo_status_to_string(status);
    cairo_destroy(canvas);
    if (!known)
        return BAD_INPUT("%s: a picture's name must end with .png, .svg, .pdf or .gif", path);
    return status ? BAD_INPUT("%s: cannot write the picture: %s", path, cause) : OK;
}

static double share_of(PlotRange range, double value) {
    return (value - range.low) / (range.high - range.low);
}

double frame_x(const PlotFrame *frame, double x) {
    return frame->left + frame->width * share_of(frame->x, x);
}
double frame_y(const PlotFrame *frame, double y) {
    return frame->top + frame->height * (1 - share_of(frame->y, y));
}

void frame_clip(cairo_t *canvas, const PlotFrame *frame) {
    cairo_save(canvas);
    cairo_rectangle(canvas, frame->left, frame->top, frame->width, frame->height);
    cairo_clip(canvas);
}

enum { MAX_TICKS = 32 };

typedef struct {
    int count;
    double at[MAX_TICKS];
    char labels[MAX_TICKS][24];
} Ticks;

// Multiples of 1, 2 or 5 times a power of ten, about `wanted` of them.
static Ticks choose_ticks(PlotRange range, double wanted, bool are_exponents) {
    double rough = (range.high - range.low) / fmax(wanted, 2), power = pow(10, floor(log10(rough)));
    double step = power * (rough > 7 * power     ? 10
                           : rough > 3.2 * power ? 5
                           : rough > 1.4 * power ? 2
                                                 : 1);
    step = are_exponents ? fmax(step, 1) : step;
    Ticks ticks = {0};
    for (double first = ceil(range.low / step - 1e-6); ticks.count < MAX_TICKS; ticks.count++) {
        double at = (first + ticks.count) * step + 0.0; // adding zero turns -0 into 0
        if (!(at <= range.high + 1e-6 * step))
            break;
        ticks.at[ticks.count] = at;
        snprintf(ticks.labels[ticks.count], sizeof *ticks.labels, "%.8g",
                 are_exponents ? pow(10, at) : at);
    }
    return ticks;
}

static void draw_line(cairo_t *canvas, double x, double y, double across, double down) {
    canvas_colour(canvas, ink);
    cairo_move_to(canvas, x, y);
    cairo_rel_line_to(canvas, across, down);
    cairo_stroke(canvas);
}

static void draw_border(cairo_t *canvas, const PlotFrame *frame) {
    canvas_colour(canvas, ink);
    cairo_set_line_width(canvas, 0.6);
    cairo_rectangle(canvas, frame->left, frame->top, frame->width, frame->height);
    cairo_stroke(canvas);
}

// Ticks up the left (side -1) or right (side 1) of a frame, with the label clear of them.
static void draw_vertical_axis(cairo_t *canvas, const PlotFrame *frame, double side,
                               bool are_exponents, const char *label) {
    double edge = frame->left + (side > 0 ? frame->width : 0);
    size_t longest = 0;
    Ticks ticks = choose_ticks(frame->y, frame->height / 45, are_exponents);
    for (int k = 0; k < ticks.count; k++) {
        draw_line(canvas, edge, frame_y(frame, ticks.at[k]), 3 * side, 0);
        canvas_text(canvas, edge + 6 * side, frame_y(frame, ticks.at[k]), side < 0,
                    ticks.labels[k]);
        longest = strlen(ticks.labels[k]) > longest ? strlen(ticks.labels[k]) : longest;
    }
    if (label)
        upright_text(canvas, edge + side * fmin(17 + 6.2 * (double)longest, 64),
                     frame->top + frame->height / 2, label);
}

void frame_draw_axes(cairo_t *canvas, const PlotFrame *frame, const char *x_label,
                     const char *y_label) {
    double bottom = frame->top + frame->height;
    draw_border(canvas, frame);
    Ticks ticks = choose_ticks(frame->x, frame->width / 85, false);
    for (int k = 0; k < ticks.count; k++) {
        draw_line(canvas, frame_x(frame, ticks.at[k]), bottom, 0, 3);
        canvas_text(canvas, frame_x(frame, ticks.at[k]), bottom + 12, 0.5, ticks.labels[k]);
    }
    if (x_label)
        canvas_text(canvas, frame->left + frame->width / 2, bottom + 30, 0.5, x_label);
    draw_vertical_axis(canvas, frame, -1, false, y_label);
}

static PlotRange transformed(ColourScale scale) {
    return scale.logarithmic ? (PlotRange){log10(scale.range.low), log10(scale.range.high)}
                             : scale.range;
}

Colour scale_colour(ColourScale scale, double value) {
    return palette_colour(scale.palette,
                          share_of(transformed(scale), scale.logarithmic ? log10(value) : value));
}

void frame_draw_colour_bar(cairo_t *canvas, const PlotFrame *frame, ColourScale scale,
                           const char *label) {
    enum { STOPS = 32 };
    PlotFrame bar = {
        frame->left + frame->width + 14, frame->top, 12, frame->height, {0, 1}, transformed(scale)};
    cairo_pattern_t *gradient = cairo_pattern_create_linear(0, bar.top + bar.height, 0, bar.top);
    for (int k = 0; k <= STOPS; k++) {
        Colour colour = palette_colour(scale.palette, (double)k / STOPS);
        cairo_pattern_add_color_stop_rgb(gradient, (double)k / STOPS, colour.red, colour.green,
                                         colour.blue);
    }
    cairo_set_source(canvas, gradient);
    cairo_rectangle(canvas, bar.left, bar.top, bar.width, bar.height);
    cairo_fill(canvas);
    cairo_pattern_destroy(gradient);
    draw_border(canvas, &bar);
    draw_vertical_axis(canvas, &bar, 1, scale.logarithmic, label);
}

PlotRange range_including(PlotRange range, const double *values, size_t count) {
    for (size_t k = 0; k < count; k++)
        range = (PlotRange){fmin(range.low, values[k]), fmax(range.high, values[k])};
    return range;
}

PlotRange range_padded(PlotRange range, double share) {
    if (!(range.low <= range.high))
        return (PlotRange){0, 1};
    double size = fmax(fabs(range.low), fabs(range.high)), span = range.high - range.low;
    double pad = span > 1e-7 * size ? share * span : size > 0 ? 0.05 * size : 1;
    return (PlotRange){range.low - pad, range.high + pad};
}

const char *range_in_handy_units(PlotRange *range, const char *units) {
    double size = fmax(fabs(range->low), fabs(range->high));
    if (strcmp(units, "m") != 0 || size >= 0.1)
        return units;
    bool is_microscopic = size < 1e-4;
    double factor = is_microscopic ? 1e6 : 1e3;
    *range = (PlotRange){factor * range->low, factor * range->high};
    return is_microscopic ? "µm" : "mm";
}
