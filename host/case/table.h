// The one reader of tables: delimited text as spreadsheets, loggers and people write it.
#pragma once

#include "base/arena.h"

typedef struct {
    const char *name; // empty if the file has no header
    const char *unit; // NULL if the header gives none
} Column;

typedef struct {
    const char *path;
    Column *columns;
    size_t column_count, row_count;
    char **cells;  // row by row, trimmed and unquoted
    size_t *lines; // where each row is in the file
    char delimiter;
} Table;

Status table_read(Arena *arena, const char *path, Table *table);

static inline const char *table_cell(const Table *table, size_t row, size_t column) {
    return table->cells[row * table->column_count + column];
}

// Names match in any letter case, with or without spaces, underscores and hyphens.
bool table_names_match(const char *a, const char *b);
// The first column with one of these names, which end with NULL. False if there is none.
bool table_find(const Table *table, const char *const *names, size_t *column);
#define ALIASES(...) ((const char *const[]){__VA_ARGS__, NULL})
// The column with this name, or with this number counting from 1.
Status table_require(const Table *table, const char *name, size_t *column);

// A cell as a number of `unit`, converted from the cell's or the header's; NaN if it is empty or
// marked as missing. With a NULL unit, nothing is converted.
Status table_number(const Table *table, size_t row, size_t column, const char *unit, double *value);
// The same for a whole column.
Status table_numbers(Arena *arena, const Table *table, size_t column, const char *unit,
                     double **values);

// For table.c and table_values.c.
bool cell_is_missing(const char *cell);
