// A solitary wave to third order in its height (Grimshaw 1971, Fenton 1972), with gravity 1.
#pragma once

typedef struct {
    double depth, height, crest;
    double direction; // 1 towards +x, -1 towards -x
} SolitaryWave;

typedef struct {
    double u, w;
    double pressure; // beyond the hydrostatic
} WaveFlow;

double solitary_wave_elevation(const SolitaryWave *wave, double x);
// `share` runs from 0 at the bed to 1 at the surface.
WaveFlow solitary_wave_flow(const SolitaryWave *wave, double x, double share);
