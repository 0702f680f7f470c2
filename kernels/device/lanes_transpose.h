// Lanes that run down the columns of a table: lane k is in row k, and rows are `pitch` apart. Four
// neighbouring columns move at once.
#pragma once

#include "device/lanes_math.h"

#ifdef LANES_INSTRUCTION

// Transposes each square of four lanes by four items.
DEVICE_FN void lanes_transpose(const Lanes in[4], Lanes out[4]) {
    Lanes low01 = LANES_INSTRUCTION(unpacklo)(in[0], in[1]);
    Lanes low23 = LANES_INSTRUCTION(unpacklo)(in[2], in[3]);
    Lanes high01 = LANES_INSTRUCTION(unpackhi)(in[0], in[1]);
    Lanes high23 = LANES_INSTRUCTION(unpackhi)(in[2], in[3]);
    out[0] = LANES_INSTRUCTION(shuffle)(low01, low23, 0x44);
    out[1] = LANES_INSTRUCTION(shuffle)(low01, low23, 0xee);
    out[2] = LANES_INSTRUCTION(shuffle)(high01, high23, 0x44);
    out[3] = LANES_INSTRUCTION(shuffle)(high01, high23, 0xee);
}

DEVICE_FN void lanes_load_columns(const float *first, int pitch, Lanes columns[4]) {
    Lanes rows[4];
    UNROLL for (int k = 0; k < 4; k++) {
#if LANE_COUNT == 8
        rows[k] = _mm256_loadu2_m128(first + (k + 4) * pitch, first + k * pitch);
#else
        rows[k] = lanes_load(first + k * pitch);
#endif
    }
    lanes_transpose(rows, columns);
}

DEVICE_FN void lanes_store_columns(float *first, int pitch, const Lanes columns[4]) {
    Lanes rows[4];
    lanes_transpose(columns, rows);
    UNROLL for (int k = 0; k < 4; k++) {
#if LANE_COUNT == 8
        _mm256_storeu2_m128(first + (k + 4) * pitch, first + k * pitch, rows[k]);
#else
        lanes_store(first + k * pitch, rows[k]);
#endif
    }
}

#else

DEVICE_FN void lanes_load_columns(const float *first, int pitch, Lanes columns[4]) {
    for (int k = 0; k < 4; k++)
        EACH_LANE(lane) { LANE(columns[k], lane) = first[lane * pitch + k]; }
}

DEVICE_FN void lanes_store_columns(float *first, int pitch, const Lanes columns[4]) {
    for (int k = 0; k < 4; k++)
        EACH_LANE(lane) { first[lane * pitch + k] = LANE(columns[k], lane); }
}

#endif
