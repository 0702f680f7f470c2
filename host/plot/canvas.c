#include "plot/canvas.h"

#include <cairo-pdf.h>
#include <cairo-svg.h>
#include <errno.h>
#include <math.h>
#include <string.h>

#include "base/text.h"
#include "plot/lettering.h"

static const double pixels_per_point = 2;

void canvas_colour(cairo_t *canvas, Colour colour) {
    cairo_set_source_rgb(canvas, colour.red, colour.green, colour.blue);
}

static const Lettering plain_text = {.size = FONT_SIZE};
static const double middle_to_baseline = 0.36 * FONT_SIZE;

double canvas_text_width(cairo_t *canvas, const char *text) {
    return lettering_width(canvas, plain_text, text);
}

void canvas_text(cairo_t *canvas, double x, double y, double align, const char *text) {
    canvas_colour(canvas, INK_COLOUR);
    lettering_put(canvas, plain_text, x, y + middle_to_baseline, align, text, false);
    cairo_new_path(canvas);
}

void canvas_text_on_map(cairo_t *canvas, double x, double y, double align, const char *text) {
    lettering_put(canvas, plain_text, x, y + middle_to_baseline, align, text, true);
    cairo_set_source_rgba(canvas, 1, 1, 1, 0.8);
    cairo_set_line_width(canvas, 2.5);
    cairo_stroke(canvas);
    canvas_text(canvas, x, y, align, text);
}

// A long one shrinks, and then takes a second line above the first.
static void draw_heading(cairo_t *canvas, Lettering style, double y, const char *text) {
    const double room = PAGE_WIDTH - MARGIN_LEFT - 10, least_size = 0.7 * FONT_SIZE;
    double fitted = 0.99 * style.size * room / lettering_width(canvas, style, text);
    if (fitted < 0.9 * FONT_SIZE && style.most_lines > 1)
        fitted = fmin(1.8 * fitted, 0.9 * FONT_SIZE);
    style.size = fmax(fmin(fitted, style.size), least_size);
    style.room = room;
    canvas_colour(canvas, INK_COLOUR);
    lettering_put(canvas, style, MARGIN_LEFT, y + middle_to_baseline, 0, text, false);
    cairo_new_path(canvas);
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
    draw_heading(canvas, (Lettering){1.3 * FONT_SIZE, true, .most_lines = 2}, 20, title);
    draw_heading(canvas, (Lettering){FONT_SIZE, .most_lines = 1}, 38, subtitle);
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
    cairo_surface_finish(cairo_get_target(canvas)); // Cairo 1.16 never lets go of an SVG's source
    cairo_destroy(canvas);
    if (!known)
        return BAD_INPUT("%s: a picture's name must end with .png, .svg, .pdf or .gif", path);
    return status ? BAD_INPUT("%s: cannot write the picture: %s", path, cause) : OK;
}

double frame_x(const PlotFrame *frame, double x) {
    return frame->left + frame->width * range_share(frame->x, x);
}
double frame_y(const PlotFrame *frame, double y) {
    return frame->top + frame->height * (1 - range_share(frame->y, y));
}

void frame_clip(cairo_t *canvas, const PlotFrame *frame) {
    cairo_save(canvas);
    cairo_rectangle(canvas, frame->left, frame->top, frame->width, frame->height);
    cairo_clip(canvas);
}

double range_share(PlotRange range, double value) {
    return (value - range.low) / (range.high - range.low);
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
