// Values of a plane between its points, and frames painted from them pixel by pixel.
#pragma once

#include "output/dataset.h"
#include "plot/canvas.h"

enum { PIXELS_PER_POINT = 2 };

// A place along an axis: between two of its points.
typedef struct {
    size_t below, above;
    double share;
} AxisPlace;

typedef struct {
    double value;  // bilinear among the corners that have one; NaN if none has
    double weight; // of those corners, from 0 to 1
} PlaneSample;

AxisPlace sampling_locate(const Coordinate *axis, double at);
// A plane without values has no weight anywhere.
PlaneSample sampling_blend(const Section *plane, AxisPlace column, AxisPlace row);
// NaN where less than half the weight has a value.
double sampling_value(const Section *plane, AxisPlace column, AxisPlace row);
PlotRange sampling_outer_edges(const Coordinate *axis);

// An opaque pixel of a Cairo image.
uint32_t sampling_pixel(Colour colour);
// Stretches an image over a frame, and destroys it.
void sampling_paint_image(cairo_t *canvas, const PlotFrame *frame, cairo_surface_t *image);

// Fills a frame with the colour at each of its pixels.
typedef Colour PixelColour(const void *scene, double x, double y);
void sampling_paint(cairo_t *canvas, const PlotFrame *frame, PixelColour *colour_at,
                    const void *scene);
