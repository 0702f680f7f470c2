// Any collision table that keeps mass and momentum, as logic on whole words.
//
// Two states of equal mass and momentum differ by just one of ten exchanges:
//
//   turn a    The two axes other than a, one full and one empty, change places.
//   trade k   A particle in channel k and one at rest become two in channels k - 1 and k + 1, or
//   back. triple    Three particles at 120 degrees turn by 60.
//
// Where a turn or a trade is possible, the table's decision depends on the random choice, the rest
// channel and three more channels. It is held as a polynomial in those three, modulo 2, whose eight
// coefficients are functions of the first two. There are only 16 such functions.
#pragma once

#include "lattice/bits.h"

enum { LATTICE_EXCHANGES = LATTICE_AXES + LATTICE_DIRECTIONS, LATTICE_TERMS = 8 };

// Bit (choice + 2 rest) of a coefficient is its value. Term t is the product of the variables whose
// bits t has. The triple has one variable, which is channel 0.
typedef struct {
    uint8_t terms[LATTICE_EXCHANGES][LATTICE_TERMS], triple[2];
    bool is_isotropic; // all turns have the same terms, and so have all trades
} LatticeCircuit;

// The turns come first. A turn's last variable tells which axis is the full one.
SHARED_FN int exchange_variable(int exchange, int variable) {
    return exchange < LATTICE_AXES ? turned(exchange, variable == 2 ? 1 : 3 * variable)
                                   : turned(exchange - LATTICE_AXES, 2 + variable);
}

SHARED_FN int first_of_kind(int exchange) { return exchange < LATTICE_AXES ? 0 : LATTICE_AXES; }

DEVICE_FN LatticeBits decide(const LatticeCircuit *circuit, bool isotropic,
                             const LatticeBits *functions, const LatticeBits *channel,
                             int exchange) {
    LatticeBits sum[LATTICE_TERMS];
    UNROLL for (int t = 0; t < LATTICE_TERMS; t++) {
        sum[t] = functions[circuit->terms[isotropic ? first_of_kind(exchange) : exchange][t]];
    }
    UNROLL for (int v = 2; v >= 0; v--) {
        const int half = 1 << v;
        UNROLL for (int t = 0; t < half; t++) {
            sum[t] ^= sum[t + half] & channel[exchange_variable(exchange, v)];
        }
    }
    return sum[0];
}

// `isotropic` is a constant. Where it is true, a quarter as many coefficients are looked up.
DEVICE_FN void collide_by_circuit(const LatticeCircuit *circuit, bool isotropic,
                                  LatticeBits channel[LATTICE_MAX_CHANNELS], LatticeBits choice) {
    const LatticeBits rest = channel[LATTICE_REST];
    const LatticeBits cases[4] = {~choice & ~rest, choice & ~rest, ~choice & rest, choice & rest};
    LatticeBits functions[16], unlike_next[LATTICE_DIRECTIONS];
    functions[0] = bits_of(0);
    UNROLL for (int bit = 0; bit < 4; bit++) {
        const int known = 1 << bit;
        UNROLL for (int f = 0; f < known; f++) functions[f + known] = functions[f] | cases[bit];
    }
    LatticeBits triple =
        functions[circuit->triple[0]] ^ (functions[circuit->triple[1]] & channel[0]);
    UNROLL for (int k = 0; k < LATTICE_DIRECTIONS; k++) {
        unlike_next[k] = channel[k] ^ channel[turned(k, 1)];
        triple &= unlike_next[k];
    }
    LatticeBits turn[LATTICE_AXES], trade[LATTICE_DIRECTIONS];
    UNROLL for (int a = 0; a < LATTICE_AXES; a++) {
        turn[a] = unlike_next[a + 1] & unlike_next[turned(a, 4)] &
                  ~(channel[a + 1] ^ channel[turned(a, 4)]) &
                  decide(circuit, isotropic, functions, channel, a);
    }
    UNROLL for (int k = 0; k < LATTICE_DIRECTIONS; k++) {
        trade[k] = unlike_next[k] & unlike_next[turned(k, 5)] & ~(channel[k] ^ rest) &
                   decide(circuit, isotropic, functions, channel, LATTICE_AXES + k);
    }
    UNROLL for (int k = 0; k < LATTICE_DIRECTIONS; k++) {
        channel[k] ^= (triple | turn[(k + 1) % LATTICE_AXES] | turn[(k + 2) % LATTICE_AXES]) |
                      (trade[turned(k, 5)] | trade[k] | trade[turned(k, 1)]);
        channel[LATTICE_REST] ^= trade[k];
    }
}
