// The water outside a side that makes a train of short waves, in the kernels' units.
#pragma once

#include "water/sph/basin.h"
#include "water/wave_train.h"

// One sine at one stretch. Its velocities are for a unit of elevation.
typedef struct {
    float delay;                         // in phase, of a slanting train
    float inward, along;                 // means over the depth
    float departures[SPH_PROFILE_NODES]; // of the first, from its mean
} SphWaveMode;

typedef struct {
    const WaveTrain *train;
    SphScales scales;
    SphWaveMode *modes;   // those of each stretch together
    double *depths;       // of each stretch
    SphProfile *profiles; // as of the last sph_wave_maker_outside
} SphWaveMaker;

Status sph_wave_maker_start(Arena *arena, const WaveTrain *train, const SphScales *scales,
                            size_t stretches, SphWaveMaker *maker);
// Before they reach this stretch, the crests travel `distance` in water of the side's `deepest`.
void sph_wave_maker_tune(const SphWaveMaker *maker, size_t stretch, double depth, double deepest,
                         double distance);
// Of the waves at the train's peak.
double sph_wave_maker_length(const SphWaveMaker *maker, double depth);
// Roughly the share of their height that those lose over a spacing.
double sph_wave_maker_fading(const SphWaveMaker *maker, double depth);
// The level is measured from still water, and `along` is to the left of a wave that comes straight
// in. Also fills the stretch's profile.
SphSideWater sph_wave_maker_outside(const SphWaveMaker *maker, size_t stretch, double time);
