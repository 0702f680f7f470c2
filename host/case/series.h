// A quantity known at increasing times or places, and linear between them.
#pragma once

#include "case/table.h"

typedef struct {
    double *at, *values;
    size_t count;
} Series;

// The column whose heading says that it holds times. False if there is none.
bool series_find_time(const Table *table, size_t *column);
// The same; or else the one with dates or a unit of time; or else the first.
size_t series_time_column(const Table *table);
// The same, with a warning if it goes by position though the column has a heading.
void series_take_time(const Table *table, size_t *column);
// False unless there is just one column besides the time, or one that the case names.
bool series_lone_column(const Table *table, size_t *column);

// Reads one column against time. `format` may be NULL, and so may `column` if there is only one
// other. Rows with a missing value are left out. Dates count from the earliest row.
Status series_read(Arena *arena, const char *path, const TableFormat *format, const char *column,
                   const char *unit, Series *series);

// Holds the first and last values beyond the ends.
double series_value(const Series *series, double at);
// For rates that each last until the next time: warns if they do not cover a run.
void series_warn_of_rates(const char *path, const double *times, size_t count, double duration,
                          bool ends_above_zero);
