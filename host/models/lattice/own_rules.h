// A collision table from a file.
#pragma once

#include "case/table.h"
#include "lattice/grid.h"

typedef struct {
    uint8_t outcomes[2][LATTICE_SITE_STATES]; // for each random choice
    bool has_rest;                            // some state of the file has a particle at rest
} LatticeOwnRules;

Status lattice_read_rules(Arena *arena, const char *path, LatticeOwnRules *rules);
// A cell that is a number from 0 to 127, whose bit k is channel k.
Status lattice_read_state(const Table *table, size_t row, size_t column, unsigned *state);
