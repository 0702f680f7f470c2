// Goes through the neighbours of LANE_COUNT particles at once:
//   EACH_PAIR(pair, water, i) sum += pair.volume * pair.t;
// A particle is its own neighbour. Where j is near only some of the lanes, t is 0 in the others.
#pragma once

#include "device/lanes_places.h"
#include "sph/smoothing.h"

typedef struct {
    uint32_t j;
    float volume; // of j
    Lanes3 d;     // x_j - x_i
    Lanes t;      // h^2 - r^2, or 0

    Lanes3 own;
    Lanes from_x, from_y; // own position, less the shift of j's periodic image
    const SphNeighbourWord *next_word;
    uint32_t first, members;    // what is left of a word
    const uint32_t *next, *end; // or of several, unpacked
} SphPair;

// Each shift is -1, 0 or 1 lengths of the domain.
SHARED_FN uint32_t image_bits(int shift_x, int shift_y) {
    return (((uint32_t)shift_x & 3u) << 30) | (((uint32_t)shift_y & 3u) << INDEX_BITS);
}
SHARED_FN float image_shift(uint32_t first, int axis) {
    return (float)((int32_t)(first << (2 * axis)) >> 30);
}

DEVICE_FN SphPair pairs_of(const SphWater *water, size_t i) {
    Lanes3 own = lanes4_load(water->particles.position + i).xyz;
    const SphNeighbourWord *words = water->neighbours.words + i / CLUSTER_SIZE * BLOCK_WORDS;
    SphPair pair = {0, 0.0f, lanes3_zero(), lanes_of(0.0f), own, own.x, own.y, words, 0,
                    0, NULL, NULL};
    return pair;
}

// The next word, after any link. It has no members at the end of the list.
DEVICE_FN SphNeighbourWord peek_word(const SphWater *water, SphPair *pair) {
    SphNeighbourWord word = *pair->next_word;
    if (word.members == 0 && word.first != 0) {
        pair->next_word = water->neighbours.words + (size_t)word.first * BLOCK_WORDS;
        word = *pair->next_word;
    }
    return word;
}

DEVICE_FN uint32_t first_listed(SphNeighbourWord word) {
    return word.first & ((1u << INDEX_BITS) - 1);
}

DEVICE_FN void enter_image(const SphWater *water, SphPair *pair, SphNeighbourWord word) {
    pair->from_x = pair->own.x - image_shift(word.first, 0) * water->site.size.x;
    pair->from_y = pair->own.y - image_shift(word.first, 1) * water->site.size.y;
}

DEVICE_FN void load_pair(const SphWater *water, SphPair *pair, uint32_t j) {
    Float4 other = water->particles.position[j];
    pair->j = j;
    pair->volume = other.w;
    pair->d = lanes3(other.x - pair->from_x, other.y - pair->from_y, other.z - pair->own.z);
    pair->t = h2_minus_r2(pair->d);
}

#if LANE_COUNT == 8

// A processor would mispredict the end of every word, so the words of one image become indices
// first.
enum { UNPACKED_LENGTH = 256 };

DEVICE_FN bool unpack_words(const SphWater *water, SphPair *pair, uint32_t *indices) {
    SphNeighbourWord word = peek_word(water, pair);
    const uint32_t image = word.first >> INDEX_BITS;
    enter_image(water, pair, word);
    uint32_t *end = indices;
    for (;
         word.members && word.first >> INDEX_BITS == image && end <= indices + UNPACKED_LENGTH - 32;
         pair->next_word++, word = peek_word(water, pair))
        UNROLL for (uint32_t bit = 0; bit < 32; bit += 8) {
            uint32_t members = word.members >> bit & 255u;
            lanes_store_bits(end, lanes_places(members) + first_listed(word) + bit);
            end += __builtin_popcount(members);
        }
    pair->next = indices, pair->end = end;
    return end > indices;
}

#define EACH_PAIR(pair, water, i) \
    uint32_t pair##_indices[UNPACKED_LENGTH]; \
    for (SphPair pair = pairs_of(water, i); unpack_words(water, &(pair), pair##_indices);) \
        for (; (pair).next < (pair).end && (load_pair(water, &(pair), *(pair).next), true); \
             (pair).next++)

#else

DEVICE_FN bool next_pair(const SphWater *water, SphPair *pair) {
    if (__builtin_expect(pair->members == 0, 0)) {
        SphNeighbourWord word = peek_word(water, pair);
        if (word.members == 0)
            return false;
        pair->next_word++;
        pair->first = first_listed(word);
        pair->members = word.members;
        enter_image(water, pair, word);
    }
    load_pair(water, pair, pair->first + lowest_bit(pair->members));
    pair->members &= pair->members - 1;
    return true;
}

#define EACH_PAIR(pair, water, i) \
    for (SphPair pair = pairs_of(water, i); next_pair(water, &(pair));)

#endif
