// A page with titles and frames, drawn through Cairo. Lengths are in points.
#pragma once

#include <cairo.h>

#include "base/status.h"
#include "plot/colours.h"

enum { PAGE_WIDTH = 720, MARGIN_LEFT = 72, MARGIN_TOP = 56, MARGIN_BOTTOM = 50 };
enum { MARGIN_FOR_BAR = 100, FONT_SIZE = 10 };
#define INK_COLOUR ((Colour){0.13, 0.13, 0.15})

typedef struct {
    double low, high;
} PlotRange;

// An upright rectangle of the page, and the values at its edges.
typedef struct {
    double left, top, width, height;
    PlotRange x, y;
} PlotFrame;

typedef struct {
    char text[160];
} PlotLabel;

// The page is recorded, so a file is touched only when the drawing is complete.
cairo_t *canvas_begin(double height, const char *title, const char *subtitle);
// Writes PNG, SVG or PDF according to the extension, and frees the canvas.
Status canvas_finish(cairo_t *canvas, const char *path);
// The page at so many pixels a point. Destroy the image after use.
cairo_surface_t *canvas_image(cairo_t *canvas, double scale);

void canvas_colour(cairo_t *canvas, Colour colour);
// `align` is 0 for text that starts at x, 0.5 for centred, 1 for text that ends there. y is its
// middle.
void canvas_text(cairo_t *canvas, double x, double y, double align, const char *text);
double canvas_text_width(cairo_t *canvas, const char *text);
// As canvas_text, with a pale edge that sets it off from any colour.
void canvas_text_on_map(cairo_t *canvas, double x, double y, double align, const char *text);
// Such as "speed (m s-1)".
PlotLabel label_with_units(const char *name, const char *units);

double frame_x(const PlotFrame *frame, double x);
double frame_y(const PlotFrame *frame, double y);
// Confines drawing to the frame until cairo_restore.
void frame_clip(cairo_t *canvas, const PlotFrame *frame);

#define EMPTY_RANGE ((PlotRange){INFINITY, -INFINITY})
// 0 at its low end and 1 at its high end.
double range_share(PlotRange range, double value);
// Widens a range to hold these values, but for NaN.
PlotRange range_including(PlotRange range, const double *values, size_t count);
// Adds a share of the span at each end, and gives a span to a range that has none.
PlotRange range_padded(PlotRange range, double share);
// Turns a short range of metres into millimetres or micrometres, and returns its units.
const char *range_in_handy_units(PlotRange *range, const char *units);
