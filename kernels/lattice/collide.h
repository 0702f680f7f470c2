// The collision tables (host/models/lattice/rules.c) as logic on whole words.
//
// A site is seen as three axes, which point at 0, 120 and 240 degrees. An axis is empty, full, or
// single: it holds one particle, and so all of its momentum. A collision either empties and fills
// whole axes, or trades one single axis for two of the other sense and the rest particle.
//
// The rules are FHP-I (Frisch, Hasslacher and Pomeau 1986), and FHP-II and FHP-III (Frisch et al.
// 1987).
#pragma once

#include "lattice/bits.h"

typedef struct {
    LatticeBits forward[LATTICE_AXES], single[LATTICE_AXES], full[LATTICE_AXES];
    LatticeBits rest;
} LatticeSiteAxes;

// Which channels a collision changes.
typedef struct {
    LatticeBits forward[LATTICE_AXES], backward[LATTICE_AXES];
    LatticeBits rest;
} LatticeFlips;

DEVICE_FN int next_axis(int axis) { return (axis + 1) % LATTICE_AXES; }
DEVICE_FN LatticeBits on_any_axis(const LatticeBits *of) { return of[0] | of[1] | of[2]; }
DEVICE_FN LatticeBits on_all_axes(const LatticeBits *of) { return of[0] & of[1] & of[2]; }
DEVICE_FN LatticeBits on_odd_axes(const LatticeBits *of) { return of[0] ^ of[1] ^ of[2]; }
DEVICE_FN LatticeBits on_one_axis(const LatticeBits *of) {
    return on_odd_axes(of) & ~on_all_axes(of);
}

// Without momentum, the moving particles turn by 60 degrees: anticlockwise where `choice` is set.
DEVICE_FN LatticeFlips turn_balanced(LatticeCollisionRules rules, const LatticeSiteAxes *site,
                                     LatticeBits choice) {
    LatticeBits unlike_next[LATTICE_AXES];
    UNROLL for (int a = 0; a < LATTICE_AXES; a++) {
        unlike_next[a] = site->forward[a] ^ site->forward[next_axis(a)];
    }
    LatticeBits triple = on_all_axes(site->single) & ~(unlike_next[0] | unlike_next[1]);
    LatticeBits head_on = ~on_any_axis(site->single);
    if (rules != LATTICE_RULES_FHP3)
        head_on &= on_one_axis(site->full);
    LatticeBits anticlockwise = head_on & choice, clockwise = head_on & ~choice;
    LatticeFlips flips;
    UNROLL for (int a = 0; a < LATTICE_AXES; a++) {
        flips.forward[a] = flips.backward[a] = triple | (anticlockwise & unlike_next[a]) |
                                               (clockwise & unlike_next[next_axis(next_axis(a))]);
    }
    flips.rest = bits_of(0);
    return flips;
}

// With one unit of momentum, a site has one single axis ("lone") or two of one sense ("forked").
DEVICE_FN void trade_with_rest(LatticeCollisionRules rules, const LatticeSiteAxes *site,
                               LatticeBits choice, LatticeFlips *flips) {
    LatticeBits ahead[LATTICE_AXES], behind[LATTICE_AXES], beside_full[LATTICE_AXES];
    UNROLL for (int a = 0; a < LATTICE_AXES; a++) {
        ahead[a] = site->single[a] & site->forward[a];
        behind[a] = site->single[a] & ~site->forward[a];
        beside_full[a] = site->single[a] & site->full[next_axis(a)];
    }
    LatticeBits lone = on_one_axis(site->single);
    LatticeBits forked = (on_any_axis(ahead) ^ on_any_axis(behind)) & ~on_odd_axes(site->single);
    LatticeBits trade = ~on_any_axis(site->full) & bits_select(site->rest, lone, forked);
    LatticeBits swap = bits_of(0), fills = bits_of(0), fills_one = bits_of(0);
    if (rules == LATTICE_RULES_FHP3) {
        // Beside one full axis a lone particle has two outcomes: the trade, or the full and the
        // empty axis swap. The trade back has two as well: either axis may be the one that fills.
        LatticeBits one_full = on_odd_axes(site->full), sense = choice ^ site->rest;
        LatticeBits prefers_trade = on_any_axis(beside_full) ^ sense;
        trade = forked |
                (lone & bits_select(one_full, prefers_trade, on_any_axis(site->full) ^ site->rest));
        swap = lone & one_full & ~prefers_trade;
        fills_one = one_full ^ site->rest;
        fills = bits_select(lone, ~fills_one, bits_select(fills_one, sense, site->rest));
    }
    UNROLL for (int a = 0; a < LATTICE_AXES; a++) {
        LatticeBits becomes_full = fills ^ (fills_one & site->single[next_axis(a)]);
        LatticeBits new_forward = bits_select(site->single[a], becomes_full, ~on_any_axis(ahead));
        LatticeBits changes_forward = trade & (site->forward[a] ^ new_forward);
        LatticeBits changes_both = flips->forward[a] | (swap & ~site->single[a]);
        flips->forward[a] = changes_both | changes_forward;
        flips->backward[a] = changes_both | (trade ^ changes_forward);
    }
    flips->rest = trade;
}

DEVICE_FN void collide(LatticeCollisionRules rules, LatticeBits channel[LATTICE_MAX_CHANNELS],
                       LatticeBits choice) {
    LatticeSiteAxes site;
    UNROLL for (int a = 0; a < LATTICE_AXES; a++) {
        site.forward[a] = channel[2 * a];
        site.single[a] = channel[2 * a] ^ channel[opposite(2 * a)];
        site.full[a] = channel[2 * a] & channel[opposite(2 * a)];
    }
    site.rest = channel[LATTICE_REST];
    LatticeFlips flips = turn_balanced(rules, &site, choice);
    if (rules != LATTICE_RULES_FHP1)
        trade_with_rest(rules, &site, choice, &flips);
    UNROLL for (int a = 0; a < LATTICE_AXES; a++) {
        channel[2 * a] ^= flips.forward[a];
        channel[opposite(2 * a)] ^= flips.backward[a];
    }
    channel[LATTICE_REST] ^= flips.rest;
}
