// A random bit for every site, which depends on the seed, the step and the site alone.
#pragma once

#include "device/random.h"
#include "lattice/bits.h"

enum { DRAW_COLLISION, DRAW_FORCING, DRAW_START };

// One Philox block serves two words that lie a widest vector apart, so that vectors of any width
// come out in order without a shuffle.
enum { CHANCE_GROUP_WORDS = 2 * WIDEST_VECTOR_WORDS };

typedef struct {
    uint64_t seed;
    uint32_t step, draw;
} ChanceKey;

SHARED_FN uint64_t chance_half(RandomBits bits, bool second) {
    return second ? (uint64_t)bits.word[3] << 32 | bits.word[2]
                  : (uint64_t)bits.word[1] << 32 | bits.word[0];
}

SHARED_FN uint64_t chance_word(ChanceKey key, int row, int word) {
    uint64_t block = (uint64_t)row << 32 | (uint32_t)(word & ~WIDEST_VECTOR_WORDS);
    return chance_half(random_bits(key.seed, block, key.step, key.draw),
                       word & WIDEST_VECTOR_WORDS);
}

#if BITS_WORDS > 1

#ifdef __SSE2__
#include <immintrin.h>
#endif

// The product of each word's low half with a factor.
DEVICE_FN Bits bits_multiply_low(Bits bits, uint32_t factor) {
#if defined(__AVX512F__)
    return (Bits)_mm512_mul_epu32((__m512i)bits, (__m512i)bits_of(factor));
#elif defined(__AVX2__)
    return (Bits)_mm256_mul_epu32((__m256i)bits, (__m256i)bits_of(factor));
#elif defined(__SSE2__)
    return (Bits)_mm_mul_epu32((__m128i)bits, (__m128i)bits_of(factor));
#else
    return (bits & UINT32_MAX) * factor;
#endif
}

// chance_word for a whole row, rounded up to a group. Random123 has no SIMD form of Philox; here
// each 32-bit value sits in the low half of a word, whose high half is ignored.
static inline void chance_row(ChanceKey key, int row, int words, uint64_t *chances) {
    static const uint64_t lane_numbers[WIDEST_VECTOR_WORDS] = {0, 1, 2, 3, 4, 5, 6, 7};
    for (int word = 0; word < words; word += BITS_WORDS) {
        if (word & WIDEST_VECTOR_WORDS)
            continue;
        Bits a = bits_load(lane_numbers) + (uint64_t)word, b = bits_of((uint64_t)row);
        Bits c = bits_of(key.step), d = bits_of(key.draw);
        UNROLL for (uint64_t round = 0; round < PHILOX4x32_DEFAULT_ROUNDS; round++) {
            Bits first = bits_multiply_low(a, PHILOX_M4x32_0);
            Bits second = bits_multiply_low(c, PHILOX_M4x32_1);
            a = second >> 32 ^ (b ^ (key.seed + round * PHILOX_W32_0));
            c = first >> 32 ^ (d ^ ((key.seed >> 32) + round * PHILOX_W32_1));
            b = second, d = first;
        }
        bits_store(chances + word, b << 32 | (a & UINT32_MAX));
        bits_store(chances + word + WIDEST_VECTOR_WORDS, d << 32 | (c & UINT32_MAX));
    }
}

#endif
