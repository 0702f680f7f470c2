// The lines and fields of a table's text.
#pragma once

#include "base/arena.h"
#include "case/calendar.h"

typedef struct {
    char *text; // without a comment mark
    size_t number;
    bool comment;
} TableLine;

typedef struct {
    char **items;
    size_t count;
} TableFields;

typedef struct {
    TableLine *items;
    size_t count;
} TableLines;

// Lines that hold nothing are left out.
Status table_split_lines(Arena *arena, const char *path, char *text, TableLines *lines);
// Ends the field at `*cursor` and moves past it; `*cursor` is NULL after the last. A doubled quote
// within quotes stands for one.
char *table_cut_field(char **cursor, char delimiter);
// Stops at one more than a table may have.
Status table_split_fields(Arena *arena, const char *line, char delimiter, TableFields *fields);
// True for numbers, quantities, dates and times.
bool cell_looks_like_value(const char *cell);
bool fields_have_value(TableFields fields);
// Empty, or a word such as "nan" or "n/a".
bool cell_is_missing(const char *cell);
// The "." or "," in a number, or 0. It could stand between thousands in 1,234 but not in 0,234.
char cell_decimal_mark(const char *cell, bool *could_group);
// What follows the date in a cell; NULL if it has none, or is as good a number.
const char *cell_after_date(const char *cell, DayOrder *order, Date *date);
bool cell_holds_date(const char *cell);
bool cell_holds_clock(const char *cell);
