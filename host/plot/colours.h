// Colour scales whose lightness changes evenly, so that they read in grey and to the colour-blind.
#pragma once

#include <stddef.h>

typedef struct {
    double red, green, blue;
} Colour;

typedef enum {
    PALETTE_SEQUENTIAL,
    PALETTE_DIVERGING,
    PALETTE_WATER,
    PALETTE_LAND,
    PALETTE_SEA,
    PALETTE_HAZARD
} Palette;

// `share` runs from 0 to 1, and is clamped to that.
Colour palette_colour(Palette palette, double share);
// Distinct colours for lines.
Colour line_colour(size_t index);
Colour colour_mix(Colour a, Colour b, double share_of_b);
