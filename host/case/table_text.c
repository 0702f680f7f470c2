#include "case/table_text.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/input_limits.h"
#include "base/text.h"

// A cell in quotes may run over lines. Its line ends become spaces, if the quote is closed soon.
static size_t join_quoted_lines(char *line) {
    enum { MOST_LINES_IN_A_CELL = 16 };
    size_t joined = 0;
    for (char *c = line; *c && *c != '\n'; c++) {
        if (*c != '"' || (c > line && !strchr(",;\t", c[-1])))
            continue;
        char *end = c + 1;
        size_t breaks = 0;
        for (; *end && (*end != '"' || end[1] == '"') && breaks < MOST_LINES_IN_A_CELL; end++) {
            breaks += *end == '\n';
            end += *end == '"';
        }
        if (*end != '"' || !strchr(",;\t\n", end[1]))
            return joined;
        for (; c < end; c++)
            if (*c == '\n')
                *c = ' ';
        joined += breaks;
    }
    return joined;
}

static bool is_spreadsheet_error(const char *text) {
    static const char *const errors[] = {"#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?"};
    for (size_t k = 0; k < COUNT_OF(errors); k++)
        if (strncmp(text, errors[k], strlen(errors[k])) == 0)
            return true;
    return false;
}

Status table_split_lines(Arena *arena, const char *path, char *text, TableLines *lines) {
    size_t count = 0;
    for (const char *c = text; *c; c++)
        count += *c == '\n';
    if (count > MOST_TABLE_LINES)
        return BAD_INPUT("%s has %zu lines, but the limit is %d", path, count, MOST_TABLE_LINES);
    TRY_ALLOCATE(arena, lines->items, count + 1);
    for (size_t number = 1, joined = 0; text; number += 1 + joined) {
        joined = strchr("#%!", *text) ? 0 : join_quoted_lines(text);
        char *line = strsep(&text, "\n");
        char *first = line + strspn(line, " \t");
        bool comment = *first && strchr("#%!", *first) && !is_spreadsheet_error(first);
        if (comment)
            line = first + strspn(first, "#%!");
        if (line[strspn(line, " \t,;\"")] && strncmp(line, "```", 3) != 0)
            lines->items[lines->count++] = (TableLine){line, number, comment};
    }
    return OK;
}

char *table_cut_field(char **cursor, char delimiter) {
    char *from = *cursor + strspn(*cursor, delimiter == '\t' ? " " : " \t");
    char *field = from, *to = from;
    bool quoted = *from == '"';
    for (from += quoted; *from; from++) {
        bool separates = *from == delimiter || (delimiter == ' ' && *from == '\t');
        if (!quoted && separates)
            break;
        if (quoted && *from == '"' && from[1] != '"') {
            quoted = false;
            continue;
        }
        from += quoted && *from == '"';
        *to++ = *from;
    }
    bool last = !*from || (delimiter == ' ' && !from[strspn(from, " \t")]);
    *cursor = last ? NULL : from + 1;
    *to = '\0';
    return text_trim(field);
}

Status table_split_fields(Arena *arena, const char *line, char delimiter, TableFields *fields) {
    char *cursor = arena_text(arena, line, strlen(line));
    TRY_MEMORY(cursor);
    *fields = (TableFields){0};
    while (cursor && fields->count <= MOST_TABLE_COLUMNS)
        TRY_APPEND(arena, fields->items, fields->count, table_cut_field(&cursor, delimiter));
    return OK;
}

bool cell_looks_like_value(const char *cell) {
    cell += *cell == '-' || *cell == '+';
    cell += *cell == '.' || *cell == ',';
    return isdigit((unsigned char)*cell);
}

bool fields_have_value(TableFields fields) {
    for (size_t k = 0; k < fields.count; k++)
        if (cell_looks_like_value(fields.items[k]))
            return true;
    return false;
}

bool cell_is_missing(const char *cell) {
    static const char *const marks[] = {"",     "-",    "--",   "nan", "na",  "n/a",
                                        "#n/a", "null", "none", "inf", "-inf"};
    for (size_t k = 0; k < COUNT_OF(marks); k++)
        if (strcasecmp(cell, marks[k]) == 0)
            return true;
    return false;
}

char cell_decimal_mark(const char *cell, bool *could_group) {
    cell += *cell == '-' || *cell == '+';
    size_t before = strspn(cell, "0123456789");
    if (cell[before] != '.' && cell[before] != ',')
        return 0;
    size_t after = strspn(cell + before + 1, "0123456789");
    char next = cell[before + 1 + after];
    *could_group =
        before >= 1 && before <= 3 && *cell != '0' && after == 3 && (!next || next == ' ');
    return (char)(after > 0 && next != '.' && next != ',' ? cell[before] : '\0');
}

const char *cell_after_date(const char *cell, DayOrder *order, Date *date) {
    return text_to_number(cell, &(double){0}) ? NULL : calendar_scan_day(cell, order, date);
}

bool cell_holds_date(const char *cell) {
    return cell_after_date(cell, &(DayOrder){ORDER_UNKNOWN}, &(Date){0}) != NULL;
}

bool cell_holds_clock(const char *cell) {
    size_t digits = strspn(cell, "0123456789");
    return (digits == 1 || digits == 2) && cell[digits] == ':';
}
