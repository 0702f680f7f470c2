// Which sites are forced, and what happens there.
#pragma once

#include "lattice/bits.h"
#include "lattice/step.h"

DEVICE_FN bool row_is_forced(const Forcing *forcing, int row) {
    return row >= forcing->first_row && row < forcing->end_row;
}

DEVICE_FN Bits forced_sites(const Forcing *forcing, Bits chance) {
    Bits one_more = 0 - (((chance >> 32) - forcing->more_below) >> 63);
    Bits sites = bits_select(one_more, bits_of(forcing->more), bits_of(forcing->fewer));
    return sites << (chance & 63) | sites >> ((0 - chance) & 63);
}

// Makes one move at the given sites.
DEVICE_FN void force_move(uint64_t *from, uint64_t *to, Bits sites) {
    Bits moved = sites & bits_load(from) & ~bits_load(to);
    bits_store(from, bits_load(from) ^ moved);
    bits_store(to, bits_load(to) ^ moved);
}

DEVICE_FN int forced_from(const Forcing *forcing, int row, int move) {
    return row < forcing->reversed_below ? forcing->to[move] : forcing->from[move];
}
DEVICE_FN int forced_to(const Forcing *forcing, int row, int move) {
    return row < forcing->reversed_below ? forcing->from[move] : forcing->to[move];
}
