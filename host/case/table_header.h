// Finds the names and units of a table's columns.
#pragma once

#include "case/table.h"
#include "case/table_text.h"

// A first row with a damaged cell looks like a header, and would hide the true one.
Status table_take_damaged_row(Arena *arena, TableLines lines, const Table *table,
                              size_t *first_row);
// Names the columns from the lines above the first row.
Status table_read_header(Arena *arena, TableLines lines, size_t first_row, Table *table);
