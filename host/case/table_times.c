// Reads a column of a table as times.
#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "case/table.h"

// A stopwatch's 1:02:03.5.
static Status read_clock(const char *cell, double *seconds) {
    char stamp[64];
    snprintf(stamp, sizeof stamp, "1970-01-01 %.40s", cell);
    if (strchr(cell, ':') == strrchr(cell, ':'))
        return BAD_INPUT("\"%.40s\" is ambiguous: it could be hours or minutes; write h:mm:ss",
                         cell);
    return calendar_parse(stamp, seconds) == OK ? OK
                                                : BAD_INPUT("\"%.40s\" is not a time of day", cell);
}

// Spreadsheets count days from 1900, so these numbers would be the years 1968 to 2064.
static bool could_be_serial_dates(const double *times, size_t count) {
    return count > 1 && times[0] > 25000 && times[count - 1] < 60000 && times[1] - times[0] <= 1;
}

static Status read_seconds(Arena *arena, const Table *table, size_t column, double **times) {
    TRY(table_numbers(arena, table, column, "s", times));
    double written = NAN;
    if (!table->columns[column].unit && could_be_serial_dates(*times, table->row_count) &&
        table_number(table, 0, column, NULL, &written) == OK && written == **times)
        return BAD_INPUT(
            "%s:%zu: the time %s is ambiguous: it could be seconds, or a spreadsheet's "
            "date. Save dates as text, or head the column \"time (s)\"",
            table->path, table->lines[0], table_cell(table, 0, column));
    return OK;
}

Status table_times(Arena *arena, const Table *table, size_t column, double **times, bool *dated) {
    const char *first = table_cell(table, 0, column);
    for (size_t row = 1; row < table->row_count && cell_is_missing(first); row++)
        first = table_cell(table, row, column);
    *dated = cell_holds_date(first);
    table_use(table, column, "time");
    if (!*dated && !cell_holds_clock(first))
        return read_seconds(arena, table, column, times);
    TRY_ALLOCATE(arena, *times, table->row_count);
    for (size_t row = 0; row < table->row_count; row++) {
        const char *cell = table_cell(table, row, column);
        (*times)[row] = NAN;
        if (!cell_is_missing(cell) &&
            (*dated ? calendar_parse : read_clock)(cell, &(*times)[row]) != OK)
            return BAD_INPUT("%s:%zu: %s", table->path, table->lines[row], spindrift_message());
        table_use_value(table, column, "s", (*times)[row]);
    }
    table->columns[column].use.is_dated = *dated;
    return OK;
}

Status table_times_since(Arena *arena, const Table *table, size_t column, double start,
                         double **times) {
    bool dated = false;
    TRY(table_times(arena, table, column, times, &dated));
    if (dated && isnan(start))
        return BAD_INPUT("%s:%zu: the run has no date (time.start), so give times since its start",
                         table->path, table->lines[0]);
    if (dated)
        table_warn_of_zone(table, column, "write the zone in each time, as in 2018-06-21T15:00+02");
    for (size_t row = 0; dated && row < table->row_count; row++)
        (*times)[row] -= start;
    return OK;
}

static bool names_a_zone(const char *word) {
    bool is_format = !word[strspn(word, "ymdhsYMDHS:/.-")] || strcasestr(word, "yy");
    return !is_format && strcasecmp(word, "UTC") != 0 && strcasecmp(word, "GMT") != 0 &&
           strcasecmp(word, "Z") != 0;
}

// Such as "local time", "JST" and "UTC+9".
static bool speaks_of_zone(const char *text) {
    static const char *const zones[] = {"LST", "LDT", "CET", "CEST", "MEZ", "MESZ", "EET",
                                        "BST", "EST", "EDT", "CST",  "CDT", "MST",  "MDT",
                                        "PST", "PDT", "JST", "KST",  "IST", "AEST", "NZST"};
    for (const char *at = text; *at; at++) {
        size_t length = 0;
        while (isalnum((unsigned char)at[length]))
            length++;
        for (size_t k = 0; k < COUNT_OF(zones); k++)
            if (strlen(zones[k]) == length && strncmp(at, zones[k], length) == 0)
                return true;
        if (length == 3 && (strncmp(at, "UTC", 3) == 0 || strncmp(at, "GMT", 3) == 0)) {
            const char *sign = at + 3 + (at[3] == ' ');
            if ((*sign == '+' || *sign == '-') &&
                isdigit((unsigned char)sign[1 + (sign[1] == '0')]) &&
                sign[1 + (sign[1] == '0')] != '0')
                return true;
        }
        at += length - (length > 0);
    }
    return text_mentions(text, ALIASES("local time", "local standard time", "are local"));
}

void table_warn_of_zone(const Table *table, size_t column, const char *remedy) {
    const char *first = table_cell(table, 0, column);
    if (strlen(first) > 10 && strpbrk(first + 10, "ZzUG+-"))
        return; // the times have their own
    const char *unit = table->columns[column].unit;
    char words[128], *rest = NULL;
    snprintf(words, sizeof words, "%s", unit ? unit : "");
    for (const char *word = strtok_r(words, " ,", &rest); word; word = strtok_r(NULL, " ,", &rest))
        if (names_a_zone(word)) {
            warning("%s: the heading says \"%s\", but times without a zone are read as UTC; %s",
                    table->path, unit, remedy);
            return;
        }
    for (size_t k = 0; k < table->titles.count && isnan(table->stated.utc_offset); k++)
        if (speaks_of_zone(table->titles.items[k].text)) {
            warning("%s:%zu: this line speaks of a time zone, but times without a zone are read as "
                    "UTC; %s",
                    table->path, table->titles.items[k].number, remedy);
            return;
        }
}
