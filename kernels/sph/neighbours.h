// Goes through the neighbours of LANE_COUNT particles at once:
//   for (Pair pair = pairs_of(water, i); next_pair(water, &pair);) ...
// A particle is its own neighbour. Where j is near only some of the lanes, t is 0 in the others.
#pragma once

#include "sph/smoothing.h"

typedef struct {
    uint32_t j;
    float volume; // of j
    Lanes3 d;     // x_j - x_i
    Lanes t;      // closeness

    Lanes4 own;
    Lanes from_x, from_y; // own position, less the shift of j's periodic image
    const NeighbourWord *next_word;
    uint32_t first, members;
} Pair;

// Each shift is -1, 0 or 1 lengths of the domain.
SHARED_FN uint32_t image_bits(int shift_x, int shift_y) {
    return (((uint32_t)shift_x & 3u) << 30) | (((uint32_t)shift_y & 3u) << INDEX_BITS);
}
SHARED_FN float image_shift(uint32_t first, int axis) {
    return (float)((int32_t)(first << (2 * axis)) >> 30);
}

DEVICE_FN Pair pairs_of(const Water *water, size_t i) {
    Lanes4 own = lanes4_load(water->particles.position + i);
    Pair pair = {
        0,   0.0f,      lanes3_zero(), lanes_of(0.0f),
        own, own.xyz.x, own.xyz.y,     water->neighbours.words + i / CLUSTER_SIZE * BLOCK_WORDS,
        0,   0};
    return pair;
}

DEVICE_FN bool next_pair(const Water *water, Pair *pair) {
    if (__builtin_expect(pair->members == 0, 0)) {
        NeighbourWord word = *pair->next_word++;
        if (word.members == 0) {
            if (word.first == 0)
                return false;
            pair->next_word = water->neighbours.words + (size_t)word.first * BLOCK_WORDS;
            word = *pair->next_word++;
        }
        pair->first = word.first & ((1u << INDEX_BITS) - 1);
        pair->members = word.members;
        pair->from_x = pair->own.xyz.x - image_shift(word.first, 0) * water->site.size.x;
        pair->from_y = pair->own.xyz.y - image_shift(word.first, 1) * water->site.size.y;
    }
    pair->j = pair->first + lowest_bit(pair->members);
    pair->members &= pair->members - 1;
    Float4 other = water->particles.position[pair->j];
    pair->volume = other.w;
    pair->d = lanes3(other.x - pair->from_x, other.y - pair->from_y, other.z - pair->own.xyz.z);
    pair->t = closeness(pair->d);
    return true;
}
