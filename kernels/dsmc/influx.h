// How many molecules cross a plane from a gas in equilibrium.
#pragma once

#include "dsmc/maxwellian.h"

// For a unit of density, with the most probable speed c and the velocity s c across the plane:
// c (exp(-s^2) + sqrt(pi) s (1 + erf s)) / (2 sqrt(pi)) (Muramatsu 1994, equations 2.15 and 2.17).
SHARED_FN double maxwellian_flux(double speed, double inward) {
    double drift = inward / speed;
    return fmax(speed / 2 * (exp(-drift * drift) / sqrt(M_PI) + drift * erfc(-drift)), 0.0);
}

// A Poisson number keeps the fluctuations of the gas beside an opening those of equilibrium. For
// a large mean it comes from a normal deviate, corrected for skew.
SHARED_FN double poisson(double mean, DsmcRandomStream *random) {
    Float4 u = stream_next(random);
    if (mean > 200) {
        double normal = sqrt(-2 * log((double)u.x)) * cos(2 * M_PI * (double)u.y);
        return round(mean + sqrt(mean) * normal + (normal * normal - 1) / 6);
    }
    double left = (double)u.x + ((double)u.y - 0.5) / (1 << 23), term = exp(-mean), count = 0;
    while (left > term && term > 0) {
        left -= term;
        term *= mean / ++count;
    }
    return count;
}
