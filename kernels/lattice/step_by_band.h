// The steps of `cpu`: a front sweeps up a band of rows, with each step one row behind the one
// before it. Only the first step reads the lattice and only the last writes it; between them rows
// stay in cache. Neighbouring bands each work out the few rows that they both need, which gives the
// same bits, so threads never wait for one another.
#pragma once

#include "lattice/budget.h"
#include "lattice/random_bits.h"
#include "lattice/stream.h"

typedef struct {
    const LatticeStepArgs *args;
    uint64_t *chances, *kept_rows;
    int last_word; // where the last vector of a row starts
    LatticeRowEnds west_end, east_end;
    LatticeRoundKeys keys;
} LatticeSweep;

// The channels of a row after `stage` steps of the sweep. The row may lie outside the lattice.
DEVICE_FN LatticeBitPlanes staged_row(const LatticeSweep *sweep, int stage, int row) {
    const LatticeStepArgs *args = sweep->args;
    const LatticeGrid *grid = &args->grid;
    LatticeBitPlanes channels;
    if (stage == 0 || stage == args->steps) {
        const LatticeBitPlanes *planes = stage == 0 ? &args->before : &args->after;
        size_t start = plane_index(grid, wrapped(row, grid->rows), 0);
        UNROLL for (int k = 0; k < LATTICE_MAX_CHANNELS; k++) {
            channels.of[k] = planes->of[k] + start;
        }
        return channels;
    }
    int slot = (stage - 1) * LATTICE_KEPT_ROWS +
               (row + LATTICE_KEPT_ROWS * args->steps) % LATTICE_KEPT_ROWS;
    UNROLL for (int k = 0; k < LATTICE_MAX_CHANNELS; k++) {
        channels.of[k] = sweep->kept_rows + plane_index(grid, slot * grid->channels + k, 0);
    }
    return channels;
}

DEVICE_FN void stream_row(const LatticeSweep *sweep, const LatticeRowTask *task,
                          LatticeStreamCase situation) {
    const LatticeGrid *grid = &sweep->args->grid;
    const uint64_t *chances = sweep->chances;
    const int last_word = sweep->last_word;
    for (int word = LATTICE_BITS_WORDS; word < last_word; word += LATTICE_BITS_WORDS)
        stream_and_collide(grid, task, situation, word, NULL, bits_load(chances + word));
    situation.at_end = true;
    situation.obstructed |= grid->west != LATTICE_SIDE_PERIODIC;
    for (int word = 0; word <= last_word; word += maxi(last_word, 1))
        stream_and_collide(grid, task, situation, word, word ? &sweep->east_end : &sweep->west_end,
                           bits_load(chances + word));
}

DEVICE_FN void stream_row_by_place(const LatticeSweep *sweep, const LatticeRowTask *task,
                                   LatticeCollisionRules rules, bool isotropic, int parity,
                                   bool obstructed) {
    if (obstructed)
        stream_row(sweep, task, (LatticeStreamCase){rules, parity, false, true, isotropic});
    else if (parity)
        stream_row(sweep, task, (LatticeStreamCase){rules, 1, false, false, isotropic});
    else
        stream_row(sweep, task, (LatticeStreamCase){rules, 0, false, false, isotropic});
}

// Kept apart, so that its many values do not crowd the registers of the built-in rules.
static __attribute__((noinline)) void
stream_row_by_table(const LatticeSweep *sweep, LatticeRowTask task, int parity, bool obstructed) {
    if (task.circuit->is_isotropic)
        stream_row_by_place(sweep, &task, LATTICE_RULES_TABLE, true, parity, obstructed);
    else
        stream_row_by_place(sweep, &task, LATTICE_RULES_TABLE, false, parity, obstructed);
}

static void force_row(const LatticeSweep *sweep, uint32_t step, int row, uint64_t *const *channels,
                      LatticeBudget *budget) {
    const LatticeForcing forcing = sweep->args->forcing;
    const int words = sweep->args->grid.words;
    uint64_t *sites = sweep->chances;
    random_row(&sweep->keys, step, LATTICE_DRAW_FORCING, row, words, sites);
    for (int word = 0; word < words; word += LATTICE_BITS_WORDS)
        bits_store(sites + word, forced_sites(&forcing, bits_load(sites + word)));
    for (int move = 0; move < forcing.move_count; move++) {
        uint64_t *from = channels[forced_from(&forcing, row, move)];
        uint64_t *to = channels[forced_to(&forcing, row, move)];
        int count = 0;
        for (int word = 0; word < words; word += LATTICE_BITS_WORDS)
            count += bits_count(force_move(from + word, to + word, bits_load(sites + word)));
        if (budget)
            count_forced(&forcing, row, move, count, budget);
    }
}

// Away from the bottom and the top, only the words at the ends count.
DEVICE_FN void count_row_at_walls(const LatticeGrid *grid, const uint64_t *const *own, int row,
                                  LatticeBudget *budget) {
    const int stride = row_is_beside_wall(grid, row) ? 1 : maxi(grid->words - 1, 1);
    for (int word = 0; word < grid->words; word += stride)
        count_at_walls(grid, own, row, word, budget);
}

// `budget` is NULL for a row that another band or rank counts.
static void step_row(const LatticeSweep *sweep, int stage, int swept_row, LatticeBudget *budget) {
    const LatticeStepArgs *args = sweep->args;
    LatticeBitPlanes below = staged_row(sweep, stage - 1, swept_row - 1);
    LatticeBitPlanes own = staged_row(sweep, stage - 1, swept_row);
    LatticeBitPlanes above = staged_row(sweep, stage - 1, swept_row + 1);
    LatticeBitPlanes result = staged_row(sweep, stage, swept_row);
    LatticeRowTask task;
    UNROLL for (int k = 0; k < LATTICE_MAX_CHANNELS; k++) {
        task.source[k] = rows_of(k) > 0 ? below.of[k] : rows_of(k) < 0 ? above.of[k] : own.of[k];
        task.result[k] = result.of[k];
    }
    UNROLL for (int k = 0; k < LATTICE_DIRECTIONS; k++) { task.own[k] = own.of[k]; }

    int row = wrapped(swept_row, args->grid.rows), place = whole_row(&args->grid, row);
    uint32_t step = args->first_step + (uint32_t)stage - 1;
    random_row(&sweep->keys, step, LATTICE_DRAW_COLLISION, place, args->grid.words, sweep->chances);
    const bool obstructed = find_obstructions(args, row, &task);
    task.circuit = &args->circuit;
    if (args->rules == LATTICE_RULES_TABLE)
        stream_row_by_table(sweep, task, row & 1, obstructed);
    else if (args->rules == LATTICE_RULES_FHP1)
        stream_row_by_place(sweep, &task, LATTICE_RULES_FHP1, true, row & 1, obstructed);
    else if (args->rules == LATTICE_RULES_FHP2)
        stream_row_by_place(sweep, &task, LATTICE_RULES_FHP2, true, row & 1, obstructed);
    else
        stream_row_by_place(sweep, &task, LATTICE_RULES_FHP3, true, row & 1, obstructed);
    if (row_is_forced(&args->forcing, place))
        force_row(sweep, step, place, result.of, budget);
    if (budget && row_meets_wall(&args->grid, row))
        count_row_at_walls(&args->grid, task.own, row, budget);
}

DEVICE_FN void step_piece(const LatticeStepArgs *args, size_t item) {
    const LatticeGrid *grid = &args->grid;
    LatticePiece band = piece_of(grid, item);
    uint64_t *scratch = args->scratch + item * args->scratch_words;
    int last_word = (grid->words - 1) / LATTICE_BITS_WORDS * LATTICE_BITS_WORDS;
    const LatticeSweep sweep = {args,
                                scratch,
                                scratch + grid->pitch + LATTICE_RANDOM_MARGIN_WORDS,
                                last_word,
                                row_ends(grid, 0),
                                row_ends(grid, last_word),
                                round_keys(args->seed)};
    int overlap = args->steps - 1;
    LatticeBudget budget = {0};
    for (int front = band.first_row - overlap; front < band.end_row + overlap; front++) {
        for (int stage = 1; stage <= args->steps; stage++) {
            int row = front - (stage - 1);
            bool is_own = row >= band.first_row && row < band.end_row;
            if (row >= band.first_row - (args->steps - stage) && !row_is_beyond_wall(grid, row))
                step_row(&sweep, stage, row, is_own && row_is_counted(args, row) ? &budget : NULL);
        }
    }
    hand_in(args, item, &budget);
}
