// The waves of a side `waves`, as a sum of sines.
#pragma once

#include "water/settings.h"

typedef struct {
    double amplitude, frequency, phase; // m, rad/s, rad
} WaveComponent;

typedef struct {
    WaveComponent *components;
    size_t count;
    double period;    // at the peak
    double direction; // rad, anticlockwise from straight into the domain
} WaveTrain;

Status wave_train_make(Arena *arena, const SideWavesSettings *settings, WaveTrain *train);
// The train starts at time 0, and grows to 1 over its first period.
double wave_train_growth(const WaveTrain *train, double time);
// The height over still water.
double wave_train_rise(const WaveTrain *train, double time);
