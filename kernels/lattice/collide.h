// The collision tables (host/models/lattice/rules.c) as logic on whole words.
//
// A site is seen as three axes, which point at 0, 120 and 240 degrees. An axis is empty, full, or
// single: it holds one particle, and so all of its momentum. A collision either empties and fills
// whole axes, or trades one single axis for two of the other sense and the rest particle.
#pragma once

#include "lattice/bits.h"

typedef struct {
    Bits forward[AXES], single[AXES], full[AXES];
    Bits rest;
} SiteAxes;

// Which channels a collision changes.
typedef struct {
    Bits forward[AXES], backward[AXES];
    Bits rest;
} Flips;

DEVICE_FN int next_axis(int axis) { return (axis + 1) % AXES; }
DEVICE_FN Bits on_any_axis(const Bits *of) { return of[0] | of[1] | of[2]; }
DEVICE_FN Bits on_all_axes(const Bits *of) { return of[0] & of[1] & of[2]; }
DEVICE_FN Bits on_odd_axes(const Bits *of) { return of[0] ^ of[1] ^ of[2]; }
DEVICE_FN Bits on_one_axis(const Bits *of) { return on_odd_axes(of) & ~on_all_axes(of); }

// Without momentum, the moving particles turn by 60 degrees: anticlockwise where `choice` is set.
DEVICE_FN Flips turn_balanced(CollisionRules rules, const SiteAxes *site, Bits choice) {
    Bits unlike_next[AXES];
    UNROLL for (int a = 0; a < AXES; a++) {
        unlike_next[a] = site->forward[a] ^ site->forward[next_axis(a)];
    }
    Bits triple = on_all_axes(site->single) & ~(unlike_next[0] | unlike_next[1]);
    Bits head_on = ~on_any_axis(site->single);
    if (rules != RULES_FHP3)
        head_on &= on_one_axis(site->full);
    Bits anticlockwise = head_on & choice, clockwise = head_on & ~choice;
    Flips flips;
    UNROLL for (int a = 0; a < AXES; a++) {
        flips.forward[a] = flips.backward[a] = triple | (anticlockwise & unlike_next[a]) |
                                               (clockwise & unlike_next[next_axis(next_axis(a))]);
    }
    flips.rest = bits_of(0);
    return flips;
}

// With one unit of momentum, a site has one single axis ("lone") or two of one sense ("forked").
DEVICE_FN void trade_with_rest(CollisionRules rules, const SiteAxes *site, Bits choice,
                               Flips *flips) {
    Bits ahead[AXES], behind[AXES], beside_full[AXES];
    UNROLL for (int a = 0; a < AXES; a++) {
        ahead[a] = site->single[a] & site->forward[a];
        behind[a] = site->single[a] & ~site->forward[a];
        beside_full[a] = site->single[a] & site->full[next_axis(a)];
    }
    Bits lone = on_one_axis(site->single);
    Bits forked = (on_any_axis(ahead) ^ on_any_axis(behind)) & ~on_odd_axes(site->single);
    Bits trade = ~on_any_axis(site->full) & bits_select(site->rest, lone, forked);
    Bits swap = bits_of(0), fills = bits_of(0), fills_one = bits_of(0);
    if (rules == RULES_FHP3) {
        // Beside one full axis a lone particle has two outcomes: the trade, or the full and the
        // empty axis swap. The trade back has two as well: either axis may be the one that fills.
        Bits one_full = on_odd_axes(site->full), sense = choice ^ site->rest;
        Bits prefers_trade = on_any_axis(beside_full) ^ sense;
        trade = forked |
                (lone & bits_select(one_full, prefers_trade, on_any_axis(site->full) ^ site->rest));
        swap = lone & one_full & ~prefers_trade;
        fills_one = one_full ^ site->rest;
        fills = bits_select(lone, ~fills_one, bits_select(fills_one, sense, site->rest));
    }
    UNROLL for (int a = 0; a < AXES; a++) {
        Bits becomes_full = fills ^ (fills_one & site->single[next_axis(a)]);
        Bits new_forward = bits_select(site->single[a], becomes_full, ~on_any_axis(ahead));
        Bits changes_forward = trade & (site->forward[a] ^ new_forward);
        Bits changes_both = flips->forward[a] | (swap & ~site->single[a]);
        flips->forward[a] = changes_both | changes_forward;
        flips->backward[a] = changes_both | (trade ^ changes_forward);
    }
    flips->rest = trade;
}

DEVICE_FN void collide(CollisionRules rules, Bits channel[MAX_CHANNELS], Bits choice) {
    SiteAxes site;
    UNROLL for (int a = 0; a < AXES; a++) {
        site.forward[a] = channel[2 * a];
        site.single[a] = channel[2 * a] ^ channel[opposite(2 * a)];
        site.full[a] = channel[2 * a] & channel[opposite(2 * a)];
    }
    site.rest = channel[REST];
    Flips flips = turn_balanced(rules, &site, choice);
    if (rules != RULES_FHP1)
        trade_with_rest(rules, &site, choice, &flips);
    UNROLL for (int a = 0; a < AXES; a++) {
        channel[2 * a] ^= flips.forward[a];
        channel[opposite(2 * a)] ^= flips.backward[a];
    }
    channel[REST] ^= flips.rest;
}
