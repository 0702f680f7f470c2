// Elementary functions without branches or calls, so that loops over them vectorise. Each is a
// truncated series, good to a few parts in 1e7.
#pragma once

#include "device/portable.h"

#define LN_2 0.693147181f

// For a normal x above zero: ln m = 2 atanh((m - 1) / (m + 1)), with m within a factor sqrt 2 of 1.
SHARED_FN float series_log(float x) {
    const uint32_t root_half = 0x3f3504f3u;
    uint32_t offset = float_bits(x) - root_half;
    float m = bits_float((offset & 0x007fffffu) + root_half);
    float s = (m - 1.0f) / (m + 1.0f), q = s * s;
    return (float)((int32_t)offset >> 23) * LN_2 +
           s * (2.0f + q * (2.0f / 3 + q * (2.0f / 5 + q * (2.0f / 7))));
}

// ln(1 + x). The second term restores what rounding took from the sum.
SHARED_FN float series_log1p(float x) {
    float sum = 1.0f + x;
    return series_log(sum) + (x - (sum - 1.0f)) / sum;
}

// For x from -80 to 80.
SHARED_FN float series_exp(float x) {
    int32_t biased = (int32_t)(x * (1.0f / LN_2) + 127.5f);
    float r = x - (float)(biased - 127) * LN_2;
    float tail = 1.0f / 6 + r * (1.0f / 24 + r * (1.0f / 120 + r * (1.0f / 720)));
    return bits_float((uint32_t)biased << 23) * (1.0f + r * (1.0f + r * (0.5f + r * tail)));
}

// For an exponent from -1 to 1.
SHARED_FN float series_power(float base, float exponent) {
    return series_exp(exponent * series_log(maxf(base, 1e-30f)));
}

typedef struct {
    float cosine, sine;
} Angle;

// The angle 2 pi (share - 1/2), for a share from 0 to 1, by doubling half of it.
SHARED_FN Angle series_angle(float share) {
    float h = PI_F * (share - 0.5f), q = h * h;
    float s = 1.0f / 5040 - q * (1.0f / 362880 - q * (1.0f / 39916800.0f));
    float c = 1.0f / 720 - q * (1.0f / 40320 - q * (1.0f / 3628800 - q * (1.0f / 479001600.0f)));
    s = h * (1.0f - q * (1.0f / 6 - q * (1.0f / 120 - q * s)));
    c = 1.0f - q * (0.5f - q * (1.0f / 24 - q * c));
    Angle angle = {c * c - s * s, 2.0f * s * c};
    return angle;
}
