// Bits: one bit for each of 64 LATTICE_BITS_WORDS consecutive sites of a row. On `cpu` it is a SIMD
// register, and elsewhere a word. The operators & | ^ ~ << >> take either.
#pragma once

#include "lattice/grid.h"

#if DEVICE_IS_GPU || defined(KERNEL_SCALAR)

#define LATTICE_BITS_WORDS 1
typedef uint64_t LatticeBits;

DEVICE_FN LatticeBits bits_load(const uint64_t *first) { return *first; }
DEVICE_FN void bits_store(uint64_t *first, LatticeBits bits) { *first = bits; }

#else

#if defined(__AVX512F__)
#define LATTICE_BITS_WORDS 8
#elif defined(__AVX2__)
#define LATTICE_BITS_WORDS 4
#else
#define LATTICE_BITS_WORDS 2
#endif
typedef uint64_t LatticeBits __attribute__((vector_size(8 * LATTICE_BITS_WORDS)));
typedef uint64_t LatticeUnalignedBits
    __attribute__((vector_size(8 * LATTICE_BITS_WORDS), aligned(8)));

DEVICE_FN LatticeBits bits_load(const uint64_t *first) {
    return *(const LatticeUnalignedBits *)first;
}
DEVICE_FN void bits_store(uint64_t *first, LatticeBits bits) {
    *(LatticeUnalignedBits *)first = bits;
}

#endif

enum { LATTICE_BITS_SITES = LATTICE_BITS_WORDS * LATTICE_WORD_SITES };

// The same word throughout.
DEVICE_FN LatticeBits bits_of(uint64_t word) {
    LatticeBits zero = {0};
    return zero | word;
}
DEVICE_FN LatticeBits bits_all_if(bool condition) { return bits_of(0 - (uint64_t)condition); }
DEVICE_FN LatticeBits bits_select(LatticeBits mask, LatticeBits where_set, LatticeBits elsewhere) {
    return (mask & where_set) | (~mask & elsewhere);
}

// The bits that start at any column, with no regard for the ends of the row.
DEVICE_FN LatticeBits bits_window(const uint64_t *row, int column) {
    const uint64_t *first = row + (column >> 6);
    int offset = column & 63;
    return bits_load(first) >> offset | bits_load(first + 1) << 1 << (63 - offset);
}

// The first `count` bits, for any count.
DEVICE_FN LatticeBits bits_below(int count) {
#if LATTICE_BITS_WORDS == 1
    return low_bits(count);
#else
    static const uint64_t ones_then_zeros[2 * LATTICE_WIDEST_VECTOR_WORDS + 1] = {
        UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX,
        UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX};
    return bits_window(ones_then_zeros + LATTICE_WIDEST_VECTOR_WORDS,
                       -clampi(count, 0, LATTICE_BITS_SITES));
#endif
}

// The bits `shift` columns east of a word, going round the ends of the row. The shift is less than
// the row's length either way.
DEVICE_FN LatticeBits bits_shifted(const LatticeGrid *grid, const uint64_t *row, int word,
                                   int shift) {
    int column = wrapped(word * LATTICE_WORD_SITES + shift, grid->columns);
    int before_end = grid->columns - column;
    LatticeBits bits = bits_window(row, column);
    if (before_end >= LATTICE_BITS_SITES)
        return bits;
#if LATTICE_BITS_WORDS == 1 // a GPU's other threads wait for this one, so it is kept short
    return (bits & ~(UINT64_MAX << before_end)) | row[0] << before_end;
#else
    return bits_select(bits_below(before_end), bits, bits_window(row, -before_end));
#endif
}

DEVICE_FN int count_bits(uint64_t word) {
#if DEVICE_IS_GPU
    return (int)__popcll(word);
#else
    return __builtin_popcountll(word);
#endif
}

DEVICE_FN int bits_count(LatticeBits bits) {
#if LATTICE_BITS_WORDS == 1
    return count_bits(bits);
#else
    int count = 0;
    UNROLL for (int word = 0; word < LATTICE_BITS_WORDS; word++) {
        count += count_bits(bits[word]);
    }
    return count;
#endif
}
