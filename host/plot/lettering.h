// Text on a page, laid out by Pango, which finds a font for every script.
#pragma once

#include <cairo.h>
#include <stdbool.h>

typedef struct {
    double size;
    bool is_bold;
    double room;    // the text wraps at this width; 0 for one line of any length
    int most_lines; // with room; the last ends in an ellipsis if it must
} Lettering;

double lettering_width(cairo_t *canvas, Lettering style, const char *text);
// `align` is 0 for text that starts at x and 1 for text that ends there. `baseline` is that of the
// last line. With `as_path` the letters are added to the path; else they are drawn.
void lettering_put(cairo_t *canvas, Lettering style, double x, double baseline, double align,
                   const char *text, bool as_path);
