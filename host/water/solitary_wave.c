#include "water/solitary_wave.h"

static const double breaking_height = 0.78; // over the depth (McCowan 1894)

Status solitary_wave_check_place(const SolitaryWaveSettings *given, double still_level,
                                 double x_min, double x_max) {
    if (isnan(still_level))
        return BAD_CASE(given->node, NULL,
                        "a solitary wave needs still water: add an item such as \"level: 0\"");
    if (given->crest < x_min || given->crest > x_max)
        return BAD_CASE(given->node, "crest", "the crest at x = %g m is outside the domain",
                        given->crest);
    return OK;
}

Status solitary_wave_check_depth(const SolitaryWaveSettings *given, double depth) {
    if (given->height > breaking_height * depth)
        return BAD_CASE(given->node, "height",
                        "a solitary wave %g m high breaks in the %.3g m of water at its crest; the "
                        "limit is %g of the depth",
                        given->height, fmax(depth, 0), breaking_height);
    return OK;
}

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

// Continuity gives U = c eta / D, where D is the whole depth.
double solitary_wave_mean_velocity(const SolitaryWave *wave, double x) {
    double elevation = solitary_wave_elevation(wave, x);
    return celerity(wave) * elevation / (wave->depth + elevation);
}

// The flow below a height y over the bed. Potential flow has the profile
// u = U + (D^2 / 6 - y^2 / 2) U''.
static double stream_function(const SolitaryWave *wave, double x, double y) {
    double step = 0.05 * wave->depth, mean[3],
           depth = wave->depth + solitary_wave_elevation(wave, x);
    for (int k = 0; k < 3; k++)
        mean[k] = solitary_wave_mean_velocity(wave, x + (k - 1) * step);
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
