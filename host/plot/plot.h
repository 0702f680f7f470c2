// Pictures of a result. A model guides them through attributes. The file's plot_variable is drawn
// by default, and its plot_series with --observed. A variable's plot_style is "water", "surface" (a
// level of water), "wind", "isopleths", "logarithmic", or "signed" (about zero, with rare peaks cut
// off).
// The variables `terrain`, `solid_top` and `outline_x` and `_y`, if present, are the backdrop.
#pragma once

#include "output/observed.h"
#include "output/selection.h"
#include "plot/canvas.h"

// Of the values of a picture, or of every page of an animation, so that all have one scale.
typedef struct {
    Range range;
    double least_positive, sum_of_squares, count;
} Spread;

typedef struct {
    Arena *arena;
    Dataset dataset;
    const char *picture, *title, *observed;
    Range range; // NaN unless the user gave it
    Matches matches;
    Selection selection;
    Section section; // what is drawn
    Spread spread;
    const char *style, *subtitle;
} Plot;

// A plane in colour: a map, or a vertical slice. On success the caller frees the page.
Status plot_plane(const Plot *plot, cairo_t **page);
// Arrows of u, v and w over such a plane, for the style "wind".
Status plot_arrows(const Plot *plot, cairo_t *canvas, const Frame *frame);
// Draws a map's isopleths in a frame, their key beside it, and `source_x` and `source_y`.
Status plot_isopleths(const Plot *plot, cairo_t *canvas, const Frame *frame);
// Series in time, one for each probe, or a profile in space.
Status plot_lines(const Plot *plot, cairo_t **page);

// Reads `terrain` or `solid_top` under the section. Its values are NULL if the file has none.
Status plot_backdrop(const Plot *plot, const char *name, Section *backdrop);
// Fills the frame below a line of ground.
void plot_ground(cairo_t *canvas, const Frame *frame, const Section *ground, Colour colour);

#define GROUND_COLOUR ((Colour){0.78, 0.72, 0.62})
#define SOLID_COLOUR ((Colour){0.36, 0.35, 0.36})
