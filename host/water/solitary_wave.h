// A solitary wave, with gravity 1. Its profile is Boussinesq's sech^2, by which the tsunami
// benchmarks are defined, or that to third order in its height (Grimshaw 1971, Fenton 1972).
#pragma once

#include "water/settings.h"

enum { THEORY_BOUSSINESQ, THEORY_THIRD_ORDER };

typedef struct {
    double depth, height, crest;
    double direction; // 1 towards +x, -1 towards -x
    int theory;
} SolitaryWave;

typedef struct {
    double u, w;
    double pressure; // beyond the hydrostatic
} WaveFlow;

// Refuse a wave with no still water, which is a NaN level, or with its crest outside the domain;
// and one that would break in the depth at its crest. All is in metres.
Status solitary_wave_check_place(const SolitaryWaveSettings *given, double still_level,
                                 double x_min, double x_max);
Status solitary_wave_check_depth(const SolitaryWaveSettings *given, double depth);

double solitary_wave_elevation(const SolitaryWave *wave, double x);
// Over the depth. With lengths in metres, multiply it by sqrt(gravity).
double solitary_wave_mean_velocity(const SolitaryWave *wave, double x);
// `share` runs from 0 at the bed to 1 at the surface.
WaveFlow solitary_wave_flow(const SolitaryWave *wave, double x, double share);
