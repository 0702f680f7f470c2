// Linear theory (Airy) gives each sine's velocity at each height. What returns is absorbed as a
// wave of the peak's period, with that wave's profile and speed (Higuera 2020).
#include "water/sph/wave_maker.h"

// Solves w^2 = k tanh(k d) by Newton's method, from Eckart's approximation.
static double wavenumber(double frequency, double depth) {
    double deep = frequency * frequency * depth, kd = deep / sqrt(tanh(deep));
    for (int step = 0; step < 4; step++) {
        double t = tanh(kd);
        kd -= (kd * t - deep) / (t + kd * (1 - t * t));
    }
    return kd / depth;
}

// kd cosh(k (z + d)) / sinh(kd), whose mean over the depth is 1, in a form that cannot overflow.
static double shape_at(double kd, int node) {
    double share = pow(node / (SPH_PROFILE_NODES - 1.0), 2);
    return kd * (exp(-kd * share) + exp(kd * (share - 2))) / -expm1(-2 * kd);
}

static double peak_frequency(const SphWaveMaker *maker) {
    return 2 * M_PI * maker->scales.time / maker->train->period;
}

double sph_wave_maker_length(const SphWaveMaker *maker, double depth) {
    return 2 * M_PI / wavenumber(peak_frequency(maker), depth);
}

// Particles under pressure form a lattice, which yields to a wave's shear and takes its energy. In
// flat flumes, with waves 36 to 370 spacings long, the factor was from 0.03 to 0.08.
double sph_wave_maker_fading(const SphWaveMaker *maker, double depth) {
    double k = wavenumber(peak_frequency(maker), depth), kd = fmin(k * depth, 20);
    double group_over_phase_speed = 0.5 + kd / sinh(2 * kd);
    return 0.06 * k * k / group_over_phase_speed;
}

Status sph_wave_maker_start(Arena *arena, const WaveTrain *train, const SphScales *scales,
                            size_t stretches, SphWaveMaker *maker) {
    *maker = (SphWaveMaker){train, .scales = *scales};
    TRY_ALLOCATE(arena, maker->modes, stretches * train->count);
    TRY_ALLOCATE(arena, maker->depths, stretches);
    TRY_ALLOCATE(arena, maker->profiles, stretches);
    return OK;
}

void sph_wave_maker_tune(const SphWaveMaker *maker, size_t stretch, double depth, double deepest,
                         double distance) {
    const WaveTrain *train = maker->train;
    double cosine = cos(train->direction);
    maker->depths[stretch] = depth = fmax(depth, 0.1);
    for (size_t k = 0; k < train->count; k++) {
        SphWaveMode *mode = &maker->modes[stretch * train->count + k];
        double frequency = train->components[k].frequency * maker->scales.time;
        double kd = wavenumber(frequency, depth) * depth;
        mode->delay = (float)(wavenumber(frequency, deepest) * distance);
        mode->inward = (float)(frequency / kd * cosine);
        mode->along = (float)(frequency / kd * sin(train->direction));
        for (int node = 0; node < SPH_PROFILE_NODES; node++)
            mode->departures[node] = mode->inward * (float)(shape_at(kd, node) - 1);
    }
    SphProfile *profile = &maker->profiles[stretch];
    double kd = wavenumber(peak_frequency(maker), depth) * depth;
    profile->celerity = (float)(peak_frequency(maker) * sqrt(depth) / kd);
    profile->admittance = profile->celerity * (float)cosine;
    for (int node = 0; node < SPH_PROFILE_NODES; node++)
        profile->returning[node] = (float)shape_at(kd, node);
}

// The discharge is c times the elevation, as in any wave of permanent form, so the train brings no
// water with it.
SphSideWater sph_wave_maker_outside(const SphWaveMaker *maker, size_t stretch, double time) {
    const WaveTrain *train = maker->train;
    double scale = wave_train_growth(train, time) / maker->scales.length;
    double rise = 0, inward = 0, along = 0, departures[SPH_PROFILE_NODES] = {0};
    for (size_t k = 0; k < train->count; k++) {
        const WaveComponent *sine = &train->components[k];
        const SphWaveMode *mode = &maker->modes[stretch * train->count + k];
        double own =
            scale * sine->amplitude * sin(sine->frequency * time + sine->phase - mode->delay);
        rise += own, inward += own * mode->inward, along += own * mode->along;
        for (int node = 0; node < SPH_PROFILE_NODES; node++)
            departures[node] += own * mode->departures[node];
    }
    double depth = maker->depths[stretch], thinning = depth / fmax(depth + rise, depth / 2);
    for (int node = 0; node < SPH_PROFILE_NODES; node++)
        maker->profiles[stretch].incoming[node] = (float)departures[node];
    return (SphSideWater){(float)rise, (float)(inward * thinning), (float)(along * thinning)};
}
