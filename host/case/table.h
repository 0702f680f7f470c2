// The one reader of tables: delimited text as spreadsheets, loggers and people write it.
#pragma once

#include "case/table_format.h"
#include "case/table_text.h"

typedef struct {
    const char *name;    // empty if the file has no header
    const char *unit;    // NULL if the header gives none
    bool repeats_time;   // it held part of a time; it and the column before it now hold the whole
    const char *heading; // as the file has it, whatever the column has been named since
    const ColumnSettings *given; // NULL unless the case names it
    bool has_known_gaps;         // so none is guessed
    struct ColumnUse {           // what has been read of it
        bool is_taken, is_dated;
        const char *as; // NULL for its name
        char unit[24];
        size_t count;
        double low, high;
    } use;
} TableColumn;

// What a file says above its table; NaN for what it does not.
typedef struct {
    double lat, lon, utc_offset;
} TableStatement;

typedef struct {
    const char *path;
    TableColumn *columns;
    size_t column_count, row_count;
    char **cells;  // row by row, trimmed and unquoted
    size_t *lines; // where each row is in the file
    char delimiter;
    bool has_decimal_point, has_decimal_comma; // where it cannot be a mark between thousands
    const char *layout;                        // such as "NDBC"; NULL if it is none that is known
    TableStatement stated;
    TableLines titles; // all that stands above the first row
} Table;

// `format` may be NULL.
Status table_read_as(Arena *arena, const char *path, const TableFormat *format, Table *table);
// The same for a file's text that is at hand, which is cut into the cells.
Status table_parse(Arena *arena, const char *path, char *text, const TableFormat *format,
                   Table *table);
static inline Status table_read(Arena *arena, const char *path, Table *table) {
    return table_read_as(arena, path, NULL, table);
}

static inline const char *table_cell(const Table *table, size_t row, size_t column) {
    return table->cells[row * table->column_count + column];
}

// Names match in any letter case, with or without spaces, underscores and hyphens.
bool table_names_match(const char *a, const char *b);
// The first column with one of these names, which end with NULL; failing that, with one and a unit,
// as in height_m. Those that the case names come before all. False if there is none.
bool table_find(const Table *table, const char *const *names, size_t *column);
// The same for a column that is then read as text, so that it counts as used.
bool table_take(const Table *table, const char *const *names, size_t *column);
#define ALIASES(...) ((const char *const[]){__VA_ARGS__, NULL})
// The unit that a column's heading gives or ends in; NULL if there is none.
const char *table_unit(const Table *table, size_t column);
// The same, if it can be converted to `wanted`. More endings count then, as in time_h or q_cfs.
const char *table_unit_like(const Table *table, size_t column, const char *wanted);
// C and F as degrees, which to UDUNITS are coulombs and farads. Any other unit is left as it is.
const char *unit_as_temperature(const char *unit);
// The column with this name, or with this number counting from 1.
Status table_require(const Table *table, const char *name, size_t *column);

// A cell as a number of `unit`, converted from the cell's or the header's; NaN if it is empty or
// marked as missing. With a NULL unit, nothing is converted.
Status table_number(const Table *table, size_t row, size_t column, const char *unit, double *value);
// The same for a whole column.
Status table_numbers(Arena *arena, const Table *table, size_t column, const char *unit,
                     double **values);

// A column of times in seconds: as numbers, as h:mm:ss, or as dates, which count from 1970.
Status table_times(Arena *arena, const Table *table, size_t column, double **times, bool *dated);
// The same, counted from the start of a run. Dates are refused if `start` is NaN.
Status table_times_since(Arena *arena, const Table *table, size_t column, double start,
                         double **times);

// Warns if a title, or the heading of a column of dates, names a zone other than UTC, since that is
// not applied.
void table_warn_of_zone(const Table *table, size_t column, const char *remedy);

// Empties cells such as 99 and -999 that are far from the column's other values, with a warning.
void table_drop_gap_marks(const Table *table, size_t column);
// The same for those that lie beyond what the column can hold, from `low` to `high` of `unit`.
void table_drop_marks_beyond(const Table *table, size_t column, const char *unit, double low,
                             double high);

typedef struct {
    char text[64];
} ColumnLabel;
// Its heading in quotes, or its number.
ColumnLabel table_label(const Table *table, size_t column);
// Marks a column as used for something. Reading it as numbers or times marks it too.
void table_use(const Table *table, size_t column, const char *as);
void table_use_value(const Table *table, size_t column, const char *unit, double value);
// Ends the reading: notes what was taken for `check`, and warns of named columns that were not.
void table_account(const Table *table);
