// Turns the bodies of water into particles.
#pragma once

#include "device/device.h"
#include "sph/bodies.h"

// Counts the particles and, unless `device` is NULL, uploads them: positions to `predicted`, ready
// for the first sort.
Status sph_fill(Basin *basin, const Bodies *bodies, Device *device, const Particles *particles,
                size_t *count);
