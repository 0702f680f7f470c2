// The positions of a mask's set bits, found without a branch. For eight lanes only.
#pragma once

#include "device/lanes_math.h"

#if LANE_COUNT == 8

// Bit b, if set, puts b in the byte after those of the set bits below it.
#define PLACE(m, b) \
    ((uint64_t)(((m) >> (b)&1) * (b)) << 8 * __builtin_popcount((m) & ((1 << (b)) - 1)))
#define PLACES(m) \
    (PLACE(m, 1) | PLACE(m, 2) | PLACE(m, 3) | PLACE(m, 4) | PLACE(m, 5) | PLACE(m, 6) | \
     PLACE(m, 7))
#define PLACES_4(m) PLACES(m), PLACES((m) + 1), PLACES((m) + 2), PLACES((m) + 3)
#define PLACES_16(m) PLACES_4(m), PLACES_4((m) + 4), PLACES_4((m) + 8), PLACES_4((m) + 12)
#define PLACES_64(m) PLACES_16(m), PLACES_16((m) + 16), PLACES_16((m) + 32), PLACES_16((m) + 48)

// In rising order, and then zeros. The mask is below 256.
DEVICE_FN LaneBits lanes_places(uint32_t mask) {
    static const uint64_t places[256] = {PLACES_64(0), PLACES_64(64), PLACES_64(128),
                                         PLACES_64(192)};
    return (LaneBits)_mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)&places[mask]));
}

#endif
