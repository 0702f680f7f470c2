// Philox 4x32-10 (Salmon et al. 2011): counter-based, so the same on any back end and threads.
#pragma once

#include "device/portable.h"

#if DEVICE_IS_GPU
#define R123_CUDA_DEVICE __host__ __device__
#define R123_USE_SSE 0
#define R123_USE_ASM_GNU 0
#define R123_USE_PHILOX_64BIT 0
#endif
#include <Random123/philox.h>

typedef struct {
    uint32_t word[4];
} RandomBits;

// 128 bits that depend on these arguments alone. `draw` tells apart the uses within a step.
SHARED_FN RandomBits random_bits(uint64_t seed, uint64_t item, uint32_t step, uint32_t draw) {
    philox4x32_key_t key = {{(uint32_t)seed, (uint32_t)(seed >> 32)}};
    philox4x32_ctr_t counter = {{(uint32_t)item, (uint32_t)(item >> 32), step, draw}};
    philox4x32_ctr_t mixed = philox4x32(counter, key);
    RandomBits bits = {{mixed.v[0], mixed.v[1], mixed.v[2], mixed.v[3]}};
    return bits;
}

// Uniform between 0 and 1, and never either of them.
SHARED_FN float random_uniform(uint32_t word) {
    return ((float)(int32_t)(word >> 9) + 0.5f) * (1.0f / 8388608.0f);
}
