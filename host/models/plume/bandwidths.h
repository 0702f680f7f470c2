// The size of the kernel that turns particles of each age into concentrations.
#pragma once

#include "dispersion/turbulence.h"

typedef struct {
    float source_height;     // of the lowest source
    float least_half_height; // of the kernel
    float sharpness;         // multiplies every width; it falls as particles are added
} PlumeBandwidthRule;

// `air` has its tables in host memory. Returns the largest diffusivities that a cloud meets.
Float3 plume_bandwidths(const PlumeBandwidthRule *rule, const AirTurbulence *air, float speed,
                        Float4 bandwidths[LOG_TABLE_ROWS]);
