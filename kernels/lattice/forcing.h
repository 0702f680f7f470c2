// Which sites are forced, and what happens there.
//
// At a site that is chosen at random, a particle that moves against the push is mirrored, if its
// new channel is empty. That keeps the mass and adds momentum, as a body force does. Kawai et al.
// (2000, section 5.9) make other moves, which host/models/lattice/rules.c offers too.
#pragma once

#include "lattice/bits.h"
#include "lattice/step.h"

DEVICE_FN bool row_is_forced(const LatticeForcing *forcing, int row) {
    return row >= forcing->first_row && row < forcing->end_row;
}

DEVICE_FN LatticeBits forced_sites(const LatticeForcing *forcing, LatticeBits chance) {
    LatticeBits one_more = 0 - (((chance >> 32) - forcing->more_below) >> 63);
    LatticeBits sites = bits_select(one_more, bits_of(forcing->more), bits_of(forcing->fewer));
    return sites << (chance & 63) | sites >> ((0 - chance) & 63);
}

// Makes one move at the given sites, and returns those where a particle moved.
DEVICE_FN LatticeBits force_move(uint64_t *from, uint64_t *to, LatticeBits sites) {
    LatticeBits moved = sites & bits_load(from) & ~bits_load(to);
    bits_store(from, bits_load(from) ^ moved);
    bits_store(to, bits_load(to) ^ moved);
    return moved;
}

DEVICE_FN int forced_from(const LatticeForcing *forcing, int row, int move) {
    return row < forcing->reversed_below ? forcing->reversed_from[move] : forcing->from[move];
}
DEVICE_FN int forced_to(const LatticeForcing *forcing, int row, int move) {
    return row < forcing->reversed_below ? forcing->reversed_to[move] : forcing->to[move];
}
