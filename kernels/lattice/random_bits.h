// A random bit for every site, which depends on the seed, the step and the site alone.
#pragma once

#include "device/random.h"
#include "lattice/bits.h"

enum { LATTICE_DRAW_COLLISION, LATTICE_DRAW_FORCING, LATTICE_DRAW_START };

// One Philox block serves two words that lie a widest vector apart, so that vectors of any width
// come out in order without a shuffle.
enum { LATTICE_RANDOM_GROUP_WORDS = 2 * LATTICE_WIDEST_VECTOR_WORDS };

// The fewest rounds of Philox 4x32 with no known flaw. They are still a quarter of a step's work.
enum { LATTICE_PHILOX_ROUNDS = 8 };

DEVICE_FN uint64_t random_word(uint64_t seed, uint32_t step, uint32_t draw, int row, int word) {
    philox4x32_key_t key = {{(uint32_t)seed, (uint32_t)(seed >> 32)}};
    philox4x32_ctr_t counter = {
        {(uint32_t)(word & ~LATTICE_WIDEST_VECTOR_WORDS), (uint32_t)row, step, draw}};
    philox4x32_ctr_t mixed = philox4x32_R(LATTICE_PHILOX_ROUNDS, counter, key);
    return word & LATTICE_WIDEST_VECTOR_WORDS ? (uint64_t)mixed.v[3] << 32 | mixed.v[2]
                                              : (uint64_t)mixed.v[1] << 32 | mixed.v[0];
}

#if LATTICE_BITS_WORDS > 1

#ifdef __SSE2__
#include <immintrin.h>
#endif

// The product of each word's low half with a factor.
DEVICE_FN LatticeBits bits_multiply_low(LatticeBits bits, uint32_t factor) {
#if defined(__AVX512F__)
    return (LatticeBits)_mm512_mul_epu32((__m512i)bits, (__m512i)bits_of(factor));
#elif defined(__AVX2__)
    return (LatticeBits)_mm256_mul_epu32((__m256i)bits, (__m256i)bits_of(factor));
#elif defined(__SSE2__)
    return (LatticeBits)_mm_mul_epu32((__m128i)bits, (__m128i)bits_of(factor));
#else
    return (bits & UINT32_MAX) * factor;
#endif
}

// The key of each round of Philox, in every word.
typedef struct {
    LatticeBits low[LATTICE_PHILOX_ROUNDS], high[LATTICE_PHILOX_ROUNDS];
} LatticeRoundKeys;

DEVICE_FN LatticeRoundKeys round_keys(uint64_t seed) {
    LatticeRoundKeys keys;
    for (uint64_t round = 0; round < LATTICE_PHILOX_ROUNDS; round++) {
        keys.low[round] = bits_of(seed + round * PHILOX_W32_0);
        keys.high[round] = bits_of((seed >> 32) + round * PHILOX_W32_1);
    }
    return keys;
}

// random_word for a whole row, rounded up to a group. Random123 has no SIMD form of Philox; here
// each 32-bit value sits in the low half of a word, whose high half is ignored. The vectors of a
// group go through the rounds together, which hides the latency of the products.
DEVICE_FN void random_row(const LatticeRoundKeys *keys, uint32_t step, uint32_t draw, int row,
                          int words, uint64_t *chances) {
    enum { VECTORS = LATTICE_WIDEST_VECTOR_WORDS / LATTICE_BITS_WORDS };
    static const uint64_t word_numbers[LATTICE_WIDEST_VECTOR_WORDS] = {0, 1, 2, 3, 4, 5, 6, 7};
    for (int group = 0; group < words; group += LATTICE_RANDOM_GROUP_WORDS) {
        LatticeBits a[VECTORS], b[VECTORS], c[VECTORS], d[VECTORS];
        UNROLL for (int v = 0; v < VECTORS; v++) {
            a[v] = bits_load(word_numbers + v * LATTICE_BITS_WORDS) + (uint64_t)group;
            b[v] = bits_of((uint64_t)row), c[v] = bits_of(step), d[v] = bits_of(draw);
        }
        UNROLL for (int round = 0; round < LATTICE_PHILOX_ROUNDS; round++) {
            UNROLL for (int v = 0; v < VECTORS; v++) {
                LatticeBits first = bits_multiply_low(a[v], PHILOX_M4x32_0);
                LatticeBits second = bits_multiply_low(c[v], PHILOX_M4x32_1);
                a[v] = second >> 32 ^ (b[v] ^ keys->low[round]);
                c[v] = first >> 32 ^ (d[v] ^ keys->high[round]);
                b[v] = second, d[v] = first;
            }
        }
        UNROLL for (int v = 0; v < VECTORS; v++) {
            uint64_t *first = chances + group + v * LATTICE_BITS_WORDS;
            bits_store(first, b[v] << 32 | (a[v] & UINT32_MAX));
            bits_store(first + LATTICE_WIDEST_VECTOR_WORDS, d[v] << 32 | (c[v] & UINT32_MAX));
        }
    }
}

#endif
