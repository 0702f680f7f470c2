// The border of a frame, with its ticks and their labels.
#pragma once

#include "plot/canvas.h"

typedef enum { TICKS_PLAIN, TICKS_EXPONENTS, TICKS_LONGITUDES, TICKS_LATITUDES } TickStyle;

void axes_draw_border(cairo_t *canvas, const PlotFrame *frame);
// In each of these, a label may be NULL.
void axes_draw_bottom(cairo_t *canvas, const PlotFrame *frame, TickStyle style, const char *label);
// Up the left (side -1) or the right (side 1).
void axes_draw_side(cairo_t *canvas, const PlotFrame *frame, double side, TickStyle style,
                    const char *label);
// The border, and plain axes below it and on its left.
void axes_draw(cairo_t *canvas, const PlotFrame *frame, const char *x_label, const char *y_label);

// Such as 170°W.
PlotLabel axes_tick_label(double at, TickStyle style);
// ..., 0.5, 1, 2, 5, 10, ... for the steps ..., -1, 0, 1, 2, 3, ...
double preferred_number(int step);
