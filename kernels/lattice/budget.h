// Counts the momentum that walls take and the forcing gives, as a step goes.
#pragma once

#include "device/atomics.h"
#include "lattice/forcing.h"

DEVICE_FN bool row_is_counted(const LatticeStepArgs *args, int row) {
    return args->budgets && row >= args->grid.own_first && row < args->grid.own_end;
}

// Adds the momentum of some particles in one channel, less that in another.
DEVICE_FN void account_for(LatticeMomentumExchange *account, int count, int channel, int other) {
    account->half_links += count * (half_links_of(channel) - half_links_of(other));
    account->rows += count * (rows_of(channel) - rows_of(other));
}

DEVICE_FN void count_forced(const LatticeForcing *forcing, int row, int move, int count,
                            LatticeBudget *budget) {
    const int from = forced_from(forcing, row, move), to = forced_to(forcing, row, move);
    if (row < forcing->reversed_below)
        account_for(&budget->of[LATTICE_FORCED_BACK], count, to, from);
    else
        account_for(&budget->of[LATTICE_FORCED], count, to, from);
}

DEVICE_FN bool row_is_beside_wall(const LatticeGrid *grid, int row) {
    return (grid->south != LATTICE_SIDE_PERIODIC) & ((row == 0) | (row == grid->rows - 1));
}

// The particles of a word that are about to meet a side. `own` is their row in each channel. In a
// corner, one that would cross both sides counts for the bottom or the top.
DEVICE_FN void count_at_walls(const LatticeGrid *grid, const uint64_t *const *own, int row,
                              int word, LatticeBudget *budget) {
    const bool has_ends = grid->west != LATTICE_SIDE_PERIODIC;
    const int left = grid->columns - word * LATTICE_WORD_SITES;
    const uint64_t first = has_ends && word == 0,
                   last = has_ends ? low_bits(left) ^ low_bits(left - 1) : 0;
    const bool is_beside_wall = row_is_beside_wall(grid, row);
    UNROLL for (int k = 0; k < LATTICE_DIRECTIONS; k++) {
        const int shift = column_shift(row, k, 1);
        if (row_is_beyond_wall(grid, row + rows_of(k))) {
            bool slips = (rows_of(k) < 0 ? grid->south : grid->north) == LATTICE_SIDE_SLIP;
            uint64_t mirrored = slips ? ~(first | last) : 0;
            LatticeMomentumExchange *side = &budget->of[2 + (rows_of(k) > 0)];
            account_for(side, count_bits(own[k][word] & mirrored), k, mirrored_in_y(k));
            account_for(side, count_bits(own[k][word] & ~mirrored), k, opposite(k));
        } else if (shift != 0) {
            const bool eastwards = half_links_of(k) > 0;
            bool slips =
                (eastwards ? grid->east : grid->west) == LATTICE_SIDE_SLIP && !is_beside_wall;
            account_for(&budget->of[eastwards], (own[k][word] & (eastwards ? last : first)) != 0, k,
                        slips ? mirrored_in_x(k) : opposite(k));
        }
    }
}

// Whether count_at_walls can find anything in a row.
DEVICE_FN bool row_meets_wall(const LatticeGrid *grid, int row) {
    return grid->west != LATTICE_SIDE_PERIODIC || row_is_beside_wall(grid, row);
}

DEVICE_FN void hand_in(const LatticeStepArgs *args, size_t item, const LatticeBudget *budget) {
    UNROLL for (int k = 0; k < LATTICE_ACCOUNTS; k++) {
        if (budget->of[k].half_links == 0 && budget->of[k].rows == 0)
            continue;
        LatticeMomentumExchange *total = &args->budgets[item % LATTICE_BUDGET_COPIES].of[k];
        atomic_add_i64(&total->half_links, budget->of[k].half_links);
        atomic_add_i64(&total->rows, budget->of[k].rows);
    }
}
