// Time steps: particles move one link, collide, and are forced.
#pragma once

#include "device/kernel.h"
#include "lattice/grid.h"

// At a forced site, a particle goes from one channel to another, if that is empty.
typedef struct {
    int first_row, end_row;
    int reversed_below; // rows under this one are forced the other way
    int move_count, from[AXES], to[AXES];
    // The sites of a word that are forced: evenly spread, at a random offset. There is one more of
    // them with a chance of more_below / 2^32.
    uint64_t fewer, more, more_below;
} Forcing;

typedef struct {
    LatticeGrid grid;
    CollisionRules rules;
    Planes before, after;
    const uint8_t *table;      // the state after a collision, at [choice * SITE_STATES + state]
    const uint64_t *solid;     // NULL if there is none
    const uint8_t *near_solid; // for each row: whether it or a neighbour has a solid site
    Forcing forcing;
    uint64_t seed;
    uint32_t first_step;
    int steps;         // 1, unless the lattice is in bands
    uint64_t *scratch; // band_scratch_words for each band
    size_t scratch_words;
} StepArgs;

// A band keeps one row of random bits, and three rows of each step but its last.
enum { KEPT_ROWS = 3, CHANCE_MARGIN_WORDS = 2 * WIDEST_VECTOR_WORDS };

SHARED_FN size_t band_scratch_words(const LatticeGrid *grid, int steps) {
    size_t rows = 1 + (size_t)((steps - 1) * KEPT_ROWS * grid->channels);
    return rows * (size_t)grid->pitch + 2 * CHANCE_MARGIN_WORDS;
}

DECLARE_KERNEL(lattice_step, StepArgs) // for each piece
