// The species of a run: their units, their chains of decay and conversion, and their carriers.
#pragma once

#include "air/dispersion/settings.h"
#include "dispersion/removal.h"
#include "dispersion/source.h"

typedef struct {
    size_t species;
    double rate;   // of its gain for each unit of the parent, in their own units
    bool by_decay; // and so on the ground too
} Product;

typedef struct {
    const char *name;
    const SpeciesSettings *settings;
    double decay_rate, conversion_rate; // 1/s
    Product *products;
    size_t product_count;
    uint32_t carrier;
    double scale; // bounds what is released and produced; amounts on the device are shares of it
} Species;

typedef struct {
    Species *species; // parents before their daughters
    size_t count;
    Carrier *carriers;
    size_t carrier_count;
    bool settles;
    SpeciesRates *rates; // the host's copy of removal.species
    Removal removal;
    float rain; // that `rates` hold for
} Mixture;

// With `separate`, no two species share a carrier.
Status mixture_read(Arena *arena, const DispersionSettings *settings, bool separate,
                    Mixture *mixture);
// `node` is where the case names it.
Status mixture_find(const Mixture *mixture, const Node *node, const char *name, size_t *index);
// Sets the scales from the amounts that a run of this duration releases.
void mixture_set_scales(Mixture *mixture, const double *released, double duration);

Status mixture_start(Mixture *mixture, Run *run);
// The rates on the device in this rain, in mm/h.
Removal mixture_removal(Mixture *mixture, Device *device, float rain);
