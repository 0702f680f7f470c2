// Writes a cluster's list of neighbours (water.h). On a GPU, the whole team makes each call.
#pragma once

#include "device/atomics.h"
#include "device/team.h"
#include "sph/neighbours.h"

#define LISTED_WITHIN_2 \
    (SPH_SUPPORT_2 * 1.00001f) // so that rounding drops no pair within the support

typedef struct {
    SphNeighbourWord *block;
    uint32_t used; // words of the block
} SphListWriter;

DEVICE_FN SphListWriter list_of(const SphWater *water, size_t cluster) {
    SphListWriter list = {water->neighbours.words + cluster * BLOCK_WORDS, 0};
    return list;
}

DEVICE_FN void list_put(const SphListWriter *list, SphNeighbourWord word) {
    if (team_member() == 0)
        list->block[list->used] = word;
}

// When the spare blocks run out, words are dropped: the host sees the count, and tries again.
DEVICE_FN void list_add(const SphWater *water, SphListWriter *list, SphNeighbourWord word) {
    const SphNeighbours *neighbours = &water->neighbours;
    if (list->used == BLOCK_WORDS - 1) {
        uint32_t spare =
            team_member() == 0 ? atomic_add_u32(&water->tally->spare_blocks_used, 1) : 0;
        SphNeighbourWord link = {neighbours->first_spare + team_from(0, spare), 0};
        if (link.first < neighbours->block_count) {
            list_put(list, link);
            list->block = neighbours->words + (size_t)link.first * BLOCK_WORDS;
        }
        list->used = 0;
    }
    list_put(list, word);
    list->used++;
}

DEVICE_FN void list_end(const SphListWriter *list) {
    SphNeighbourWord end = {0, 0};
    list_put(list, end);
}
