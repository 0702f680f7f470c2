#include "models/sph/solitary_wave.h"

#include <math.h>

static double celerity(const SolitaryWave *wave) {
    double e = wave->height / wave->depth;
    return wave->direction * sqrt(wave->depth * (1 + e - e * e / 20 - 3 * e * e * e / 70));
}

double solitary_wave_elevation(const SolitaryWave *wave, double x) {
    double e = wave->height / wave->depth;
    if (wave->theory == THEORY_BOUSSINESQ)
        return wave->height / pow(cosh(sqrt(0.75 * e) * (x - wave->crest) / wave->depth), 2);
    double wavenumber = sqrt(0.75 * e) * (1 - 5 * e / 8 + 71 * e * e / 128) / wave->depth;
    double t2 = pow(tanh(wavenumber * (x - wave->crest)), 2), s2 = 1 - t2;
    return wave->height * s2 * (1 - 0.75 * e * t2 + e * e * t2 * (5.0 / 8 - 101.0 / 80 * s2));
}

// The flow below a height y over the bed. Continuity gives the mean velocity U = c eta / D over the
// whole depth D, and potential flow the profile u = U + (D^2 / 6 - y^2 / 2) U''.
static double stream_function(const SolitaryWave *wave, double x, double y) {
    double step = 0.05 * wave->depth, mean[3],
           depth = wave->depth + solitary_wave_elevation(wave, x);
    for (int k = 0; k < 3; k++) {
        double elevation = solitary_wave_elevation(wave, x + (k - 1) * step);
        mean[k] = celerity(wave) * elevation / (wave->depth + elevation);
    }
    return y * (mean[1] +
                (depth * depth - y * y) / 6 * (mean[0] - 2 * mean[1] + mean[2]) / (step * step));
}

static WaveFlow velocity_at(const SolitaryWave *wave, double x, double y) {
    double step = 0.01 * wave->depth;
    return (WaveFlow){
        (stream_function(wave, x, y + step) - stream_function(wave, x, y - step)) / (2 * step),
        (stream_function(wave, x - step, y) - stream_function(wave, x + step, y)) / (2 * step), 0};
}

// Bernoulli's equation holds in the frame of the wave, where the flow is steady.
WaveFlow solitary_wave_flow(const SolitaryWave *wave, double x, double share) {
    double depth = wave->depth + solitary_wave_elevation(wave, x), c = celerity(wave);
    WaveFlow flow = velocity_at(wave, x, share * depth), surface = velocity_at(wave, x, depth);
    flow.pressure =
        (pow(surface.u - c, 2) + pow(surface.w, 2) - pow(flow.u - c, 2) - pow(flow.w, 2)) / 2;
    return flow;
}
