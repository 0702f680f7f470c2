#include "case/table_dates.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"

static char **cell_at(const Table *table, size_t row, size_t column) {
    return &table->cells[row * table->column_count + column];
}

static bool is_named(const Table *table, size_t column, const char *const *names) {
    for (; column < table->column_count && *names; names++)
        if (table_names_match(table->columns[column].name, *names))
            return true;
    return false;
}

bool table_has_clock_after(const Table *table, size_t column) {
    if (column + 1 >= table->column_count || !cell_holds_clock(table_cell(table, 0, column + 1)))
        return false;
    const char *rest =
        calendar_scan_day(table_cell(table, 0, column), &(DayOrder){ORDER_UNKNOWN}, &(Date){0});
    return rest && !*rest;
}

// As in "date (dd/mm/yyyy)".
static DayOrder order_in_heading(const TableColumn *column) {
    const char *format = column->unit ? column->unit : "";
    return !strcasestr(format, "yy")                ? ORDER_UNKNOWN
           : tolower((unsigned char)*format) == 'd' ? DAY_FIRST
           : tolower((unsigned char)*format) == 'm' ? MONTH_FIRST
                                                    : ORDER_UNKNOWN;
}

static Status find_order(const Table *table, size_t column, DayOrder *order) {
    *order = order_in_heading(&table->columns[column]);
    for (size_t row = 0; row < table->row_count; row++) {
        DayOrder shown = *order;
        const char *cell = table_cell(table, row, column);
        if (!cell_after_date(cell, &shown, &(Date){0}) || shown == ORDER_AMBIGUOUS)
            continue;
        if (*order != ORDER_UNKNOWN && shown != *order)
            return BAD_INPUT("%s:%zu: \"%.40s\" has the %s first, unlike what is above it",
                             table->path, table->lines[row], cell,
                             shown == DAY_FIRST ? "day" : "month");
        *order = shown;
    }
    return OK;
}

// An ambiguous date stays as it is, to be refused if it is ever read.
static Status respell(Arena *arena, Table *table, size_t column) {
    DayOrder order = ORDER_UNKNOWN;
    TRY(find_order(table, column, &order));
    for (size_t row = 0; row < table->row_count; row++) {
        char **cell = cell_at(table, row, column);
        DayOrder shown = order;
        Date date;
        const char *rest = cell_after_date(*cell, &shown, &date);
        if (rest && shown != ORDER_AMBIGUOUS && strspn(*cell, "0123456789") < 4)
            TRY_MEMORY(*cell = arena_format(arena, "%04d-%02d-%02d%s", date.year, date.month,
                                            date.day, rest));
    }
    return OK;
}

// Each of the columns that share a time gets the whole of it.
static Status set_time(Table *table, size_t row, size_t first, size_t count, char *time) {
    TRY_MEMORY(time);
    for (size_t k = first; k < first + count; k++) {
        *cell_at(table, row, k) = time;
        table->columns[k].repeats_time = k > first;
    }
    return OK;
}

static Status join_clock(Arena *arena, Table *table, size_t column) {
    for (size_t row = 0; row < table->row_count; row++)
        TRY(set_time(table, row, column, 2,
                     arena_format(arena, "%s %s", table_cell(table, row, column),
                                  table_cell(table, row, column + 1))));
    return OK;
}

// Buoys and loggers give year, month, day, hour, minute and second a column each.
static size_t count_parts(const Table *table, size_t first) {
    const char *const *const parts[] = {
        ALIASES("year", "yyyy", "yy", "yr"),  ALIASES("month", "mm", "mo", "mon"),
        ALIASES("day", "dd", "dy"),           ALIASES("hour", "hh", "hr"),
        ALIASES("minute", "mm", "mn", "min"), ALIASES("second", "ss", "sec")};
    size_t count = 0;
    while (count < COUNT_OF(parts) && is_named(table, first + count, parts[count]))
        count++;
    return count;
}

static Status join_parts(Arena *arena, Table *table, size_t first, size_t count) {
    for (size_t row = 0; row < table->row_count; row++) {
        const char *part[] = {"", "", "", "0", "0", "0"};
        for (size_t k = 0; k < count; k++)
            part[k] = table_cell(table, row, first + k);
        TRY(set_time(table, row, first, count,
                     arena_format(arena, "%s-%s-%s %s:%s:%s", part[0], part[1], part[2], part[3],
                                  part[4], part[5])));
    }
    for (size_t k = first; k < first + count; k++)
        table->columns[k].name = k == first ? "date time" : "", table->columns[k].unit = NULL;
    return OK;
}

// 2023050412 would pass for a count of seconds.
static bool is_compact_date(const char *cell, size_t length) {
    return strlen(cell) == length && !cell[strspn(cell, "0123456789")] &&
           strncmp(cell, "18", 2) >= 0 && strncmp(cell, "21", 2) <= 0 &&
           calendar_parse(cell, &(double){0}) == OK;
}

static Status spell_out_compact(Arena *arena, Table *table, size_t column) {
    const TableColumn *heading = &table->columns[column];
    size_t length = strlen(table_cell(table, 0, column));
    if (length < (is_named(table, column, ALIASES("date")) ? 8u : 10u) || length % 2 ||
        !is_named(table, column, ALIASES("", "time", "date", "date time", "timestamp", "utc")) ||
        (heading->unit && !strcasestr(heading->unit, "yy") && !strcasestr(heading->unit, "UTC")) ||
        (!*heading->name && column > 0))
        return OK;
    for (size_t row = 0; row < table->row_count; row++)
        if (!is_compact_date(table_cell(table, row, column), length))
            return OK;
    for (size_t row = 0; row < table->row_count; row++) {
        char **cell = cell_at(table, row, column);
        TRY_MEMORY(*cell = arena_format(arena, "%.4s-%.2s-%.2s%s%s", *cell, *cell + 4, *cell + 6,
                                        length > 8 ? " " : "", *cell + 8));
    }
    return OK;
}

Status table_tidy_dates(Arena *arena, Table *table) {
    for (size_t column = 0; column < table->column_count; column++) {
        TRY(spell_out_compact(arena, table, column));
        size_t parts = count_parts(table, column);
        if (parts >= 4 || (parts == 3 && !table_find(table, ALIASES("time", "hhmm"), &(size_t){0})))
            TRY(join_parts(arena, table, column, parts));
        if (!is_named(table, column, ALIASES("name", "id", "station", "site")) &&
            cell_holds_date(table_cell(table, 0, column)))
            TRY(respell(arena, table, column));
        if (table_has_clock_after(table, column) &&
            is_named(table, column + 1, ALIASES("", "time", "clock", "utc", "time utc", "hour")))
            TRY(join_clock(arena, table, column));
    }
    return OK;
}
