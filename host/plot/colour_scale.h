// From values to colours, and the bars that show how.
#pragma once

#include "plot/plot.h"

typedef enum {
    SCALE_LINEAR,
    SCALE_LOGARITHMIC,
    SCALE_ROOT,   // of the distance from the low end, or from the middle of a diverging palette
    SCALE_CLASSES // one colour from 0, and then one for each step of 1, 2, 5, 10 up to the high end
} ScaleKind;

typedef struct {
    Palette palette;
    PlotRange range;
    ScaleKind kind;
} ColourScale;

// By the style of the plot's variable, its spread, and any range that the user gave.
ColourScale scale_for_plot(const Plot *plot);
// Refuses a --scale that the picture cannot have.
Status scale_check(const Plot *plot);
// The classes that just hold this value.
ColourScale scale_of_classes(Palette palette, double highest);

Colour scale_colour(ColourScale scale, double value);
// Whether a value is too small to be drawn at all.
bool scale_hides(ColourScale scale, double value);

// Upright, to the right of a frame.
void scale_draw_beside(cairo_t *canvas, const PlotFrame *frame, ColourScale scale,
                       const char *label);
// Lying, in the rectangle of `bar`.
void scale_draw_lying(cairo_t *canvas, PlotFrame bar, ColourScale scale, const char *label);
