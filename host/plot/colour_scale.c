#include "plot/colour_scale.h"

#include <math.h>
#include <string.h>

#include "plot/axes.h"

enum { DECADES_SHOWN = 5, CLASS_COUNT = 7, BAR_STOPS = 128 };

static int step_at_or_above(double value) {
    int step = 3 * (int)floor(log10(value));
    while (preferred_number(step) < value * (1 - 1e-9))
        step++;
    return step;
}

ColourScale scale_of_classes(Palette palette, double highest) {
    return (ColourScale){
        palette, {0, preferred_number(step_at_or_above(highest > 0 ? highest : 1))}, SCALE_CLASSES};
}

// The lower end of a class, or with CLASS_COUNT the upper end of the last.
static double class_bound(ColourScale scale, int index) {
    return index ? preferred_number(step_at_or_above(scale.range.high) - CLASS_COUNT + index) : 0;
}

// A wave far from its source is a small part of its first height, and would not show on a linear
// scale. The peaks at the source and at the coast are cut off.
static ColourScale scale_for_wave(const PlotSpread *spread) {
    double largest = fmax(spread->centre - spread->range.low, spread->range.high - spread->centre);
    double limit = fmin(largest, 12 * sqrt(spread->sum_of_squares / spread->count));
    limit = fmax(limit, 1e-4); // so that rounding errors on a lake at rest do not look like waves
    return (ColourScale){
        PALETTE_DIVERGING, {spread->centre - limit, spread->centre + limit}, SCALE_ROOT};
}

Status scale_check(const Plot *plot) {
    if (!plot->scale)
        return OK;
    if (strcmp(plot->scale, "log") != 0 && strcmp(plot->scale, "linear") != 0)
        return BAD_INPUT("--scale %s: it is log or linear", plot->scale);
    if (plot->section.rank != 2 || plot->section.axes[0].labels || plot->is_flood_map ||
        strcmp(plot->style, "isopleths") == 0)
        return BAD_INPUT("--scale goes with a colour bar, which %s lacks", plot->section.name);
    if (strcmp(plot->scale, "log") == 0 && (!(plot->spread.range.high > 0) || plot->range.low <= 0))
        return BAD_INPUT("--scale log needs values and a range above 0");
    return OK;
}

// Over the whole decades that the positive values reach.
static ColourScale scale_of_decades(const PlotSpread *spread) {
    const double most = 12, top = ceil(log10(spread->range.high));
    double bottom = fmin(fmax(floor(log10(spread->least_positive)), top - most), top - 1);
    return (ColourScale){PALETTE_SEQUENTIAL, {pow(10, bottom), pow(10, top)}, SCALE_LOGARITHMIC};
}

ColourScale scale_for_plot(const Plot *plot) {
    PlotRange range = plot->spread.range;
    ColourScale scale = {strcmp(plot->style, "water") == 0 ? PALETTE_WATER : PALETTE_SEQUENTIAL,
                         range_padded(range, 0), SCALE_LINEAR};
    double largest = fmax(-range.low, range.high);
    bool logarithmic =
        strcmp(plot->style, "logarithmic") == 0 || strcmp(plot->style, "isopleths") == 0;
    bool is_wide = strcmp(plot->style, "wide") == 0 && !(plot->range.low <= 0) &&
                   range.high > 100 * plot->spread.least_positive;
    if (plot->scale ? strcmp(plot->scale, "log") == 0 : is_wide) {
        scale = scale_of_decades(&plot->spread);
    } else if (logarithmic && !plot->scale && range.high > 0 && !(plot->range.low <= 0)) {
        double top = pow(10, ceil(log10(range.high)));
        scale = (ColourScale){
            PALETTE_SEQUENTIAL, {top * pow(10, -DECADES_SHOWN), top}, SCALE_LOGARITHMIC};
    } else if (plot->shows_wave) {
        scale = scale_for_wave(&plot->spread);
        scale.kind = isnan(plot->range.low) ? scale.kind : SCALE_LINEAR;
    } else if (strcmp(plot->style, "signed") == 0 && largest > 0) {
        double limit = fmin(largest, 4 * sqrt(plot->spread.sum_of_squares / plot->spread.count));
        scale = (ColourScale){PALETTE_DIVERGING, {-limit, limit}, SCALE_LINEAR};
    } else if (range.low < -0.15 * largest && range.high > 0.15 * largest &&
               isnan(plot->range.low)) {
        scale = (ColourScale){PALETTE_DIVERGING, {-largest, largest}, SCALE_LINEAR};
    }
    if (!isnan(plot->range.low))
        scale.range = plot->range;
    return scale;
}

// What runs evenly along the scale's bar.
static PlotRange along_bar(ColourScale scale) {
    return scale.kind == SCALE_LOGARITHMIC
               ? (PlotRange){log10(scale.range.low), log10(scale.range.high)}
               : scale.range;
}

static Colour colour_on_bar(ColourScale scale, double share) {
    if (scale.kind == SCALE_CLASSES)
        share = floor(share * CLASS_COUNT) / (CLASS_COUNT - 1);
    else if (scale.kind == SCALE_ROOT && scale.palette == PALETTE_DIVERGING)
        share = 0.5 + copysign(sqrt(fabs(share - 0.5) / 2), share - 0.5);
    else if (scale.kind == SCALE_ROOT)
        share = sqrt(fmax(share, 0));
    return palette_colour(scale.palette, share);
}

Colour scale_colour(ColourScale scale, double value) {
    if (scale.kind != SCALE_CLASSES)
        return colour_on_bar(
            scale,
            range_share(along_bar(scale), scale.kind == SCALE_LOGARITHMIC ? log10(value) : value));
    int below_top =
        value > 0 ? step_at_or_above(scale.range.high) - step_at_or_above(value) : CLASS_COUNT;
    return colour_on_bar(scale, (CLASS_COUNT - below_top - 0.5) / CLASS_COUNT);
}

bool scale_hides(ColourScale scale, double value) {
    return isnan(value) || (scale.kind == SCALE_LOGARITHMIC && value < scale.range.low);
}

static void fill_bar(cairo_t *canvas, const PlotFrame *bar, ColourScale scale) {
    double bottom = bar->top + bar->height;
    cairo_pattern_t *gradient =
        bar->height > bar->width
            ? cairo_pattern_create_linear(0, bottom, 0, bar->top)
            : cairo_pattern_create_linear(bar->left, 0, bar->left + bar->width, 0);
    int stops = scale.kind == SCALE_CLASSES ? CLASS_COUNT : BAR_STOPS;
    for (int k = 0; k < 2 * stops; k++) { // both ends of each piece
        double at = ceil(k / 2.0) / stops, middle = (floor(k / 2.0) + 0.5) / stops;
        Colour colour = colour_on_bar(scale, scale.kind == SCALE_CLASSES ? middle : at);
        cairo_pattern_add_color_stop_rgb(gradient, at, colour.red, colour.green, colour.blue);
    }
    cairo_set_source(canvas, gradient);
    cairo_rectangle(canvas, bar->left, bar->top, bar->width, bar->height);
    cairo_fill(canvas);
    cairo_pattern_destroy(gradient);
    axes_draw_border(canvas, bar);
}

void scale_draw_beside(cairo_t *canvas, const PlotFrame *frame, ColourScale scale,
                       const char *label) {
    PlotFrame bar = {
        frame->left + frame->width + 14, frame->top, 12, frame->height, {0, 1}, along_bar(scale)};
    fill_bar(canvas, &bar, scale);
    axes_draw_side(canvas, &bar, 1, scale.kind == SCALE_LOGARITHMIC ? TICKS_EXPONENTS : TICKS_PLAIN,
                   label);
}

void scale_draw_lying(cairo_t *canvas, PlotFrame bar, ColourScale scale, const char *label) {
    bar.x = scale.range;
    fill_bar(canvas, &bar, scale);
    canvas_text(canvas, bar.left, bar.top - 9, 0, label);
    if (scale.kind != SCALE_CLASSES)
        axes_draw_bottom(canvas, &bar, TICKS_PLAIN, NULL);
    for (int k = 0; scale.kind == SCALE_CLASSES && k <= CLASS_COUNT; k++)
        canvas_text(canvas, bar.left + bar.width * k / CLASS_COUNT, bar.top + bar.height + 12, 0.5,
                    axes_tick_label(class_bound(scale, k), TICKS_PLAIN).text);
}
