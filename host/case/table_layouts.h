// The tables of agencies and programs, whose units and marks of gaps are known though the file
// does not state them.
#pragma once

#include "case/table.h"

// Takes the lines that stand above the table proper out of `lines`, and notes what they state.
Status table_read_preamble(Arena *arena, const char *path, TableLines *lines,
                           TableStatement *stated);
// Gives the columns of a known layout their usual names and their units, and empties its gaps.
Status table_apply_layout(Arena *arena, TableLines lines, Table *table);
