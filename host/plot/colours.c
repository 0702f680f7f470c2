#include "plot/colours.h"

#include <math.h>

// A colour in Oklab (Ottosson 2020) as lightness, chroma and hue in degrees.
typedef struct {
    double lightness, chroma, hue;
} Tone;

static double encode_srgb(double linear) {
    linear = fmin(fmax(linear, 0), 1);
    return linear < 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055;
}

static Colour from_tone(Tone tone) {
    double a = tone.chroma * cos(tone.hue * M_PI / 180),
           b = tone.chroma * sin(tone.hue * M_PI / 180);
    double l = pow(tone.lightness + 0.3963378 * a + 0.2158038 * b, 3);
    double m = pow(tone.lightness - 0.1055613 * a - 0.0638542 * b, 3);
    double s = pow(tone.lightness - 0.0894842 * a - 1.2914855 * b, 3);
    return (Colour){encode_srgb(4.0767417 * l - 3.3077116 * m + 0.2309699 * s),
                    encode_srgb(-1.2684380 * l + 2.6097574 * m - 0.3413194 * s),
                    encode_srgb(-0.0041961 * l - 0.7034186 * m + 1.7076147 * s)};
}

Colour palette_colour(Palette palette, double share) {
    double t = fmin(fmax(share, 0), 1), from_middle = fabs(2 * t - 1);
    switch (palette) {
    case PALETTE_DIVERGING:
        return from_tone(
            (Tone){0.97 - 0.55 * from_middle, 0.15 * pow(from_middle, 0.7), t < 0.5 ? 255 : 30});
    case PALETTE_WATER:
        return from_tone((Tone){0.92 - 0.62 * t, 0.06 + 0.07 * sqrt(t), 195 + 72 * t});
    case PALETTE_LAND:
        return from_tone((Tone){0.90 - 0.13 * t, 0.035 + 0.015 * t, 100 - 35 * t});
    case PALETTE_SEA:
        return from_tone((Tone){0.94 - 0.32 * t, 0.03 + 0.08 * t, 220 + 25 * t});
    case PALETTE_HAZARD:
        return from_tone((Tone){0.93 - 0.58 * t, 0.14 + 0.06 * sin(M_PI * t), 105 - 140 * t});
    default:
        return from_tone((Tone){0.28 + 0.64 * t,
                                0.10 + 0.38 * (t - 0.45) * (t - 0.45) * (0.3 + 0.5 * t),
                                310 - 208 * t});
    }
}

Colour line_colour(size_t index) {
    return from_tone((Tone){0.52 + 0.08 * (double)(index % 2), 0.14, 255 + 137.5 * (double)index});
}

Colour colour_mix(Colour a, Colour b, double share) {
    return (Colour){a.red + share * (b.red - a.red), a.green + share * (b.green - a.green),
                    a.blue + share * (b.blue - a.blue)};
}
