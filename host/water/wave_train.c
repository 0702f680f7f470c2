#include "water/wave_train.h"

#include <Random123/philox.h>

enum { COMPONENTS = 128 };

// Hasselmann et al. (1973), with a peak enhancement of 3.3. `ratio` is the frequency over the
// peak's.
static double jonswap_shape(double ratio) {
    double width = ratio < 1 ? 0.07 : 0.09;
    return pow(ratio, -5) * exp(-1.25 * pow(ratio, -4)) *
           pow(3.3, exp(-pow((ratio - 1) / width, 2) / 2));
}

// Each band has one sine, at a random frequency within it so that the sea does not repeat.
static void fill_random_sea(const SideWavesSettings *settings, WaveTrain *train) {
    const double lowest = 0.5, highest = 3;
    double variance = 0;
    for (uint32_t k = 0; k < COMPONENTS; k++) {
        uint64_t seed = (uint64_t)settings->seed;
        philox4x32_ctr_t counter = {{k}};
        philox4x32_key_t key = {{(uint32_t)seed, (uint32_t)(seed >> 32)}};
        philox4x32_ctr_t random = philox4x32(counter, key);
        double ratio = lowest + (highest - lowest) * (k + random.v[0] * 0x1p-32) / COMPONENTS;
        train->components[k] =
            (WaveComponent){sqrt(jonswap_shape(ratio)), 2 * M_PI * ratio / settings->period,
                            2 * M_PI * random.v[1] * 0x1p-32};
        variance += jonswap_shape(ratio) / 2;
    }
    for (size_t k = 0; k < COMPONENTS; k++)
        train->components[k].amplitude *= settings->height / (4 * sqrt(variance));
}

Status wave_train_make(Arena *arena, const SideWavesSettings *settings, WaveTrain *train) {
    *train = (WaveTrain){.count = settings->spectrum == SPECTRUM_JONSWAP ? COMPONENTS : 1,
                         .period = settings->period,
                         .direction = settings->direction * M_PI / 180};
    TRY_ALLOCATE(arena, train->components, train->count);
    train->components[0] = (WaveComponent){settings->height / 2, 2 * M_PI / settings->period, 0};
    if (settings->spectrum == SPECTRUM_JONSWAP)
        fill_random_sea(settings, train);
    return OK;
}

double wave_train_growth(const WaveTrain *train, double time) {
    return (1 - cos(M_PI * fmin(fmax(time / train->period, 0), 1))) / 2;
}

double wave_train_rise(const WaveTrain *train, double time) {
    double rise = 0;
    for (const WaveComponent *sine = train->components; sine < train->components + train->count;
         sine++)
        rise += sine->amplitude * sin(sine->frequency * time + sine->phase);
    return rise * wave_train_growth(train, time);
}
