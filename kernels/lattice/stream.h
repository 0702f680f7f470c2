// One step of one row, a vector at a time: each channel is pulled from its neighbour, or from the
// site itself where a wall or a solid is in the way, and collides before it is stored.
//
// Bounce-back reverses a particle half a link from its site, which gives no slip there. A slip wall
// reverses only the normal component. Kawai et al. (2000, section 5.5) describe bounce-back at
// walls.
#pragma once

#include "lattice/collide.h"
#include "lattice/step.h"

typedef struct {
    const uint64_t *source[LATTICE_MAX_CHANNELS]; // the row that each channel comes from
    const uint64_t *own[LATTICE_DIRECTIONS];      // this row before the step
    uint64_t *result[LATTICE_MAX_CHANNELS];
    const uint64_t *solid_below, *solid, *solid_above; // NULL if they have no solid site
    LatticeSideKind wall;                              // beside this row; periodic if none
    int rows_from_wall;                                // the sense of y that leads away from it
    const LatticeCircuit *circuit;
} LatticeRowTask;

// Where a vector meets the ends of its row.
typedef struct {
    LatticeBits first, last, inside;
} LatticeRowEnds;

// What a vector has to allow for. Callers pass constants, so that the usual case pays for nothing.
typedef struct {
    LatticeCollisionRules rules;
    int row_parity;
    bool at_end, obstructed;
    bool isotropic; // whether a table is known to be
} LatticeStreamCase;

DEVICE_FN LatticeRowEnds row_ends(const LatticeGrid *grid, int word) {
    int left = grid->columns - word * LATTICE_WORD_SITES;
    LatticeRowEnds ends = {bits_below(word == 0), bits_below(left) ^ bits_below(left - 1),
                           bits_below(left)};
    return ends;
}

// Fills in the walls and solids of a row. Returns whether it has any.
DEVICE_FN bool find_obstructions(const LatticeStepArgs *args, int row, LatticeRowTask *task) {
    const LatticeGrid *grid = &args->grid;
    task->wall = row == 0                ? grid->south
                 : row == grid->rows - 1 ? grid->north
                                         : LATTICE_SIDE_PERIODIC;
    task->rows_from_wall = row == 0 ? 1 : -1;
    task->solid_below = task->solid = task->solid_above = NULL;
    if (args->solid && args->near_solid[row]) {
        task->solid_below = args->solid + plane_index(grid, wrapped(row - 1, grid->rows), 0);
        task->solid = args->solid + plane_index(grid, row, 0);
        task->solid_above = args->solid + plane_index(grid, wrapped(row + 1, grid->rows), 0);
    }
    return task->solid || task->wall != LATTICE_SIDE_PERIODIC;
}

// The bits of a row, `shift` (-1, 0 or 1) columns east of a word.
DEVICE_FN LatticeBits pull(const LatticeGrid *grid, const uint64_t *row, int word, int shift,
                           bool at_end, const LatticeRowEnds *ends) {
    LatticeBits bits = bits_load(row + word);
    if (shift == 0)
        return bits;
    bits = shift < 0 ? bits << 1 | bits_load(row + word - 1) >> 63
                     : bits >> 1 | bits_load(row + word + 1) << 63;
    if (!at_end)
        return bits;
    if (shift < 0)
        return bits_select(ends->first, bits_of(row[grid->words - 1] >> ((grid->columns - 1) & 63)),
                           bits);
    return bits_select(ends->last, bits_all_if(row[0] & 1), bits);
}

// Replaces what came through a solid or a wall with what that sends back. Slip walls bounce back in
// the corners, where two mirrors would fill one channel twice.
DEVICE_FN LatticeBits bounce_back(const LatticeGrid *grid, const LatticeRowTask *task, int word,
                                  int direction, int shift, bool at_end, const LatticeRowEnds *ends,
                                  LatticeBits arrived) {
    LatticeBits reversed = bits_load(task->own[opposite(direction)] + word);
    if (task->solid) {
        const uint64_t *solid = rows_of(direction) > 0   ? task->solid_below
                                : rows_of(direction) < 0 ? task->solid_above
                                                         : task->solid;
        arrived |= reversed & pull(grid, solid, word, shift, at_end, ends);
    }
    bool walled_ends = at_end && grid->west != LATTICE_SIDE_PERIODIC;
    if (walled_ends && shift != 0) {
        bool slips = (shift < 0 ? grid->west : grid->east) == LATTICE_SIDE_SLIP &&
                     task->wall == LATTICE_SIDE_PERIODIC;
        arrived = bits_select(
            shift < 0 ? ends->first : ends->last,
            slips ? bits_load(task->own[mirrored_in_x(direction)] + word) : reversed, arrived);
    }
    if (task->wall == LATTICE_SIDE_PERIODIC || rows_of(direction) != task->rows_from_wall)
        return arrived;
    if (task->wall == LATTICE_SIDE_WALL)
        return reversed;
    return bits_select(walled_ends ? ends->first | ends->last : bits_of(0), reversed,
                       bits_load(task->own[mirrored_in_y(direction)] + word));
}

DEVICE_FN void stream_and_collide(const LatticeGrid *grid, const LatticeRowTask *task,
                                  LatticeStreamCase situation, int word, const LatticeRowEnds *ends,
                                  LatticeBits choice) {
    LatticeBits fluid = situation.at_end ? ends->inside : bits_all_if(true);
    if (situation.obstructed && task->solid)
        fluid &= ~bits_load(task->solid + word);
    LatticeBits channel[LATTICE_MAX_CHANNELS];
    UNROLL for (int k = 0; k < LATTICE_DIRECTIONS; k++) {
        int shift = column_shift(situation.row_parity, opposite(k), 1);
        channel[k] = pull(grid, task->source[k], word, shift, situation.at_end, ends);
        if (situation.obstructed)
            channel[k] =
                bounce_back(grid, task, word, k, shift, situation.at_end, ends, channel[k]);
        channel[k] &= fluid;
    }
    const bool by_table = situation.rules == LATTICE_RULES_TABLE;
    bool has_rest =
        by_table ? grid->channels > LATTICE_REST : situation.rules != LATTICE_RULES_FHP1;
    channel[LATTICE_REST] = has_rest ? bits_load(task->source[LATTICE_REST] + word) : bits_of(0);
    if (by_table)
        collide_by_circuit(task->circuit, situation.isotropic, channel, choice);
    else
        collide(situation.rules, channel, choice);
    UNROLL for (int k = 0; k < LATTICE_DIRECTIONS; k++) {
        bits_store(task->result[k] + word, channel[k]);
    }
    if (has_rest)
        bits_store(task->result[LATTICE_REST] + word, channel[LATTICE_REST]);
}
