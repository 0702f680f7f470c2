// The step of `reference`: one site at a time, with collisions looked up in the table. It shares
// only the lattice's geometry, the random bits and the budget with the other back ends.
#pragma once

#include "lattice/budget.h"
#include "lattice/random_bits.h"

// The channel whose particle a side of the lattice turns into `direction`.
DEVICE_FN int reflected_channel(const LatticeGrid *grid, LatticeSite site, int direction) {
    LatticeSideKind across = site.column == 0                   ? grid->west
                             : site.column == grid->columns - 1 ? grid->east
                                                                : LATTICE_SIDE_PERIODIC;
    LatticeSideKind along = site.row == 0                ? grid->south
                            : site.row == grid->rows - 1 ? grid->north
                                                         : LATTICE_SIDE_PERIODIC;
    if (across == LATTICE_SIDE_SLIP && along == LATTICE_SIDE_PERIODIC)
        return mirrored_in_x(direction);
    if (along == LATTICE_SIDE_SLIP && across == LATTICE_SIDE_PERIODIC)
        return mirrored_in_y(direction);
    return opposite(direction);
}

DEVICE_FN unsigned arriving_state(const LatticeStepArgs *args, LatticeSite site) {
    const LatticeGrid *grid = &args->grid;
    if (args->solid && site_bit(grid, args->solid, site))
        return 0;
    unsigned state = 0;
    UNROLL for (int k = 0; k < LATTICE_DIRECTIONS; k++) {
        LatticeSite origin = site;
        int channel = k;
        if (!site_move(grid, &origin, opposite(k), 1))
            origin = site, channel = reflected_channel(grid, site, k);
        else if (args->solid && site_bit(grid, args->solid, origin))
            origin = site, channel = opposite(k);
        state |= (unsigned)site_bit(grid, args->before.of[channel], origin) << k;
    }
    if (grid->channels > LATTICE_REST)
        state |= (unsigned)site_bit(grid, args->before.of[LATTICE_REST], site) << LATTICE_REST;
    return state;
}

DEVICE_FN unsigned forced_state(const LatticeForcing *forcing, int row, unsigned state,
                                LatticeBudget *budget) {
    for (int move = 0; move < forcing->move_count; move++) {
        unsigned from = 1u << forced_from(forcing, row, move);
        unsigned to = 1u << forced_to(forcing, row, move);
        if ((state & from) && !(state & to)) {
            state ^= from | to;
            count_forced(forcing, row, move, 1, budget);
        }
    }
    return state;
}

DEVICE_FN void step_piece(const LatticeStepArgs *args, size_t item) {
    const LatticeGrid *grid = &args->grid;
    LatticePiece piece = piece_of(grid, item);
    int row = piece.first_row, word = piece.first_word, place = whole_row(grid, row);
    uint64_t choices =
        random_word(args->seed, args->first_step, LATTICE_DRAW_COLLISION, place, word);
    uint64_t forced = 0;
    if (row_is_forced(&args->forcing, place))
        forced = forced_sites(&args->forcing, random_word(args->seed, args->first_step,
                                                          LATTICE_DRAW_FORCING, place, word));

    LatticeBudget budget = {0};
    uint64_t result[LATTICE_MAX_CHANNELS] = {0};
    for (int bit = 0; bit < mini(LATTICE_WORD_SITES, grid->columns - word * LATTICE_WORD_SITES);
         bit++) {
        LatticeSite site = {word * LATTICE_WORD_SITES + bit, row};
        unsigned state =
            args->table[(choices >> bit & 1) * LATTICE_SITE_STATES + arriving_state(args, site)];
        if (forced >> bit & 1)
            state = forced_state(&args->forcing, place, state, &budget);
        UNROLL for (int k = 0; k < LATTICE_MAX_CHANNELS; k++) {
            result[k] |= (uint64_t)(state >> k & 1) << bit;
        }
    }
    for (int k = 0; k < grid->channels; k++)
        args->after.of[k][plane_index(grid, row, word)] = result[k];
    if (!row_is_counted(args, row))
        return;
    const uint64_t *own[LATTICE_DIRECTIONS];
    for (int k = 0; k < LATTICE_DIRECTIONS; k++)
        own[k] = args->before.of[k] + plane_index(grid, row, 0);
    count_at_walls(grid, own, row, word, &budget);
    hand_in(args, item, &budget);
}
