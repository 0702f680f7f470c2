// The order of the particles in the pool.
#pragma once

#include "plume/particles.h"

typedef struct {
    uint32_t *keys, *order, *starts;
    size_t capacity;
} PlumeArrangement;

// Of device memory for each particle, with what a GPU's sort takes.
enum { PLUME_ARRANGEMENT_BYTES = 20 };

// Clears away the `gone` particles. In a wind with cells, it also sorts by place those that are at
// least `grown_age` old; the rest keep their order.
void plume_arrange(PlumeArrangement *arrangement, Device *device, DispersionPool *pool, size_t gone,
                   const WindField *wind, float grown_age);
