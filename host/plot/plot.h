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
    PlotRange range;
    double least_positive, sum_of_squares, count;
} PlotSpread;

typedef struct {
    Arena *arena;
    Dataset dataset;
    const char *picture, *title, *observed;
    PlotRange range; // NaN unless the user gave it
    Matches matches;
    Selection selection;
    Section section; // what is drawn
    PlotSpread spread;
    const char *style, *subtitle;
} Plot;
