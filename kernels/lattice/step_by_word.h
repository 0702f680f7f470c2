// The step of a GPU: a thread for each word.
#pragma once

#include "lattice/budget.h"
#include "lattice/random_bits.h"
#include "lattice/stream.h"

DEVICE_FN void step_word(const LatticeStepArgs *args, LatticeCollisionRules rules, size_t item) {
    const LatticeGrid *grid = &args->grid;
    LatticePiece piece = piece_of(grid, item);
    int row = piece.first_row, word = piece.first_word, place = whole_row(grid, row);
    size_t start = plane_index(grid, row, 0);
    LatticeRowTask task;
    UNROLL for (int k = 0; k < LATTICE_MAX_CHANNELS; k++) {
        task.source[k] =
            args->before.of[k] + plane_index(grid, wrapped(row - rows_of(k), grid->rows), 0);
        task.result[k] = args->after.of[k] + start;
    }
    UNROLL for (int k = 0; k < LATTICE_DIRECTIONS; k++) {
        task.own[k] = args->before.of[k] + start;
    }
    task.circuit = &args->circuit;
    bool obstructed = find_obstructions(args, row, &task) || grid->west != LATTICE_SIDE_PERIODIC;
    LatticeStreamCase situation = {rules, row & 1, true, obstructed, false};
    LatticeRowEnds ends = row_ends(grid, word);
    stream_and_collide(
        grid, &task, situation, word, &ends,
        random_word(args->seed, args->first_step, LATTICE_DRAW_COLLISION, place, word));

    const LatticeForcing *forcing = &args->forcing;
    LatticeBudget budget = {};
    LatticeBits sites = 0;
    if (row_is_forced(forcing, place))
        sites = forced_sites(
            forcing, random_word(args->seed, args->first_step, LATTICE_DRAW_FORCING, place, word));
    for (int move = 0; sites && move < forcing->move_count; move++) {
        LatticeBits moved =
            force_move(args->after.of[forced_from(forcing, place, move)] + start + word,
                       args->after.of[forced_to(forcing, place, move)] + start + word, sites);
        count_forced(forcing, place, move, bits_count(moved), &budget);
    }
    if (!row_is_counted(args, row))
        return;
    if (row_meets_wall(grid, row))
        count_at_walls(grid, task.own, row, word, &budget);
    hand_in(args, item, &budget);
}

// A table needs twice the registers, so the built-in rules are compiled without it.
DEVICE_FN void step_piece(const LatticeStepArgs *args, size_t item) {
    if (args->rules != LATTICE_RULES_TABLE)
        step_word(args, args->rules, item);
}

DEVICE_FN void step_piece_by_table(const LatticeStepArgs *args, size_t item) {
    step_word(args, LATTICE_RULES_TABLE, item);
}
