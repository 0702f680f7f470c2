// What is written under one name: a species, or a sum of species.
#pragma once

#include "air/dispersion/settings.h"
#include "air/dispersion/species.h"

typedef struct {
    const char *name, *unit;
    size_t *members;
    size_t member_count;
} DispersionQuantity;

typedef struct {
    DispersionQuantity *items; // the species in the mixture's order, then the sums
    size_t count;
    DispersionQuantity total; // all species, for their dose
} DispersionQuantities;

Status quantities_read(Arena *arena, const AirMixture *mixture, const SpeciesSumSettings *sums,
                       size_t sum_count, DispersionQuantities *quantities);
