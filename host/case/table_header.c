#include "case/table_header.h"

#include <string.h>

#include "base/input_limits.h"
#include "base/text.h"
#include "case/table_dates.h"
#include "case/units.h"

static char *strip_brackets(char *text) {
    size_t length = strlen(text);
    if (length < 2 || !strchr("([", *text) || !strchr(")]", text[length - 1]))
        return NULL;
    text[length - 1] = '\0';
    return text_trim(text + 1);
}

// The last bracket that is within no other.
static char *last_opening(char *text) {
    char *last = NULL;
    for (int depth = 0; *text; text++) {
        if (strchr("([", *text) && depth++ == 0)
            last = text;
        depth -= depth > 0 && strchr(")]", *text);
    }
    return last;
}

// "level (cm)" or "level [cm]".
static TableColumn parse_heading(char *heading) {
    static const char *const wide[] = {"\uff08", "\uff09"}; // the brackets of East Asian text
    for (size_t k = 0; k < COUNT_OF(wide); k++) {
        char *found = strstr(heading, wide[k]);
        if (found)
            memcpy(found, k ? ")  " : "  (", strlen(wide[k]));
    }
    heading = text_trim(heading);
    heading += *heading == '\'' && heading[1] && strchr("=+-@", heading[1]); // not a formula
    char *bracket = last_opening(heading);
    const char *unit = bracket ? strip_brackets(bracket) : NULL;
    if (unit)
        *bracket = '\0';
    return (TableColumn){text_trim(heading), .unit = unit && *unit ? unit : NULL};
}

// Splits a header that is spaced out by eye: at wide gaps, or else at every gap but before a unit.
static Status split_spaced(Arena *arena, const char *line, bool at_wide_gaps, TableFields *fields) {
    char *text = arena_text(arena, line, strlen(line));
    TRY_MEMORY(text);
    text = text_trim(text);
    char *to = text;
    for (const char *from = text; *from;) {
        size_t gap = strspn(from, " \t");
        if (gap == 0) {
            *to++ = *from++;
            continue;
        }
        bool wide = gap > 1 || *from == '\t';
        from += gap;
        *to++ = strchr("([", *from) || (at_wide_gaps && !wide) ? ' ' : '\t';
    }
    *to = '\0';
    return table_split_fields(arena, text, '\t', fields);
}

// Where spaces part the columns, one heading may stand over a date and its clock.
static Status add_clock_heading(Arena *arena, const Table *table, TableFields *fields) {
    for (size_t k = 0; k < fields->count; k++) {
        if (!table_has_clock_after(table, k))
            continue;
        TRY_APPEND(arena, fields->items, fields->count, NULL);
        memmove(fields->items + k + 2, fields->items + k + 1,
                (fields->count - k - 2) * sizeof *fields->items);
        TRY_MEMORY(fields->items[k + 1] = arena_format(arena, "clock"));
        break;
    }
    return OK;
}

// Leaves `fields` empty unless the line has a field for each column, however it is split.
static Status split_header(Arena *arena, const Table *table, const char *line,
                           TableFields *fields) {
    size_t quotes = 0;
    for (const char *at = line; (at = strchr(at, '"')); at++)
        quotes++;
    if (quotes % 2 && strncmp(line, "\" \"", 3) == 0) // the rest of a quoted comment mark
        line += 2;
    bool has_spaced_units = table->delimiter == ' ' && strpbrk(line, "([");
    for (int attempt = has_spaced_units; attempt < 4; attempt++) {
        if (attempt == 0 || attempt == 3)
            TRY(table_split_fields(arena, line, attempt == 0 ? table->delimiter : ' ', fields));
        else
            TRY(split_spaced(arena, line, attempt == 1, fields));
        while (fields->count > table->column_count && !*fields->items[fields->count - 1])
            fields->count--;
        while (fields->count > table->column_count && !*fields->items[0])
            fields->items++, fields->count--;
        if (attempt == 2 && table->delimiter == ' ' && fields->count + 1 == table->column_count)
            TRY(add_clock_heading(arena, table, fields));
        if (fields->count == table->column_count)
            return OK;
    }
    fields->count = 0;
    return OK;
}

// Short names such as t, h and u are units too, so a line of units needs a header above it.
static bool holds_only_units(TableFields fields) {
    size_t units = 0, words = 0;
    if (fields.count > 3 && strcmp(fields.items[0], "yr") == 0 &&
        strcmp(fields.items[1], "mo") == 0 && strcmp(fields.items[2], "dy") == 0)
        return true; // NDBC's
    for (size_t k = 0; k < fields.count; k++) {
        bool bracketed = *fields.items[k] == '(' || *fields.items[k] == '[';
        bool is_unit = bracketed || strcmp(fields.items[k], "UTC") == 0 || // as ERDDAP writes
                       (!strpbrk(fields.items[k], "([") && units_known(fields.items[k]));
        if (!cell_is_missing(fields.items[k]))
            *(is_unit ? &units : &words) += 1;
    }
    return units > 2 * words || words == 0;
}

static bool all_named(TableFields fields) {
    for (size_t k = 0; k + 1 < fields.count; k++)
        if (!*fields.items[k + 1])
            return false;
    return fields.count > 0;
}

static bool has_bare_number(TableFields fields) {
    for (size_t k = 0; k < fields.count; k++)
        if (text_to_number(fields.items[k], &(double){0}))
            return true;
    return false;
}

Status table_take_damaged_row(Arena *arena, TableLines lines, const Table *table,
                              size_t *first_row) {
    if (*first_row < 2 || lines.items[*first_row - 1].comment)
        return OK;
    TableLine line = lines.items[*first_row - 1];
    TableFields cells, above;
    TRY(table_split_fields(arena, line.text, table->delimiter, &cells));
    TRY(table_split_fields(arena, lines.items[*first_row - 2].text, table->delimiter, &above));
    if (cells.count != table->column_count || !has_bare_number(cells) ||
        above.count != cells.count || !all_named(above) || fields_have_value(above))
        return OK;
    // Between spaces or in a comment, a title may well have as many words as there are columns.
    if (table->delimiter != ' ' && !lines.items[*first_row - 2].comment)
        --*first_row;
    else
        warning("%s:%zu: this line is taken as the header, though it holds numbers; if it is a "
                "row, mend it",
                table->path, line.number);
    return OK;
}

static bool is_mostly_numbers(TableFields fields) {
    size_t numbers = 0;
    for (size_t k = 0; k < fields.count; k++)
        numbers += text_to_number(fields.items[k], &(double){0});
    return 2 * numbers > fields.count;
}

// What lies between the header and the first row is passed over, unless it is a row cut short.
static Status refuse_short_rows(Arena *arena, TableLines lines, size_t from, size_t first_row,
                                const Table *table) {
    for (const TableLine *line = lines.items + from; line < lines.items + first_row; line++) {
        TableFields fields;
        TRY(table_split_fields(arena, line->text, table->delimiter, &fields));
        if (!line->comment && fields.count > 1 && is_mostly_numbers(fields))
            return BAD_INPUT("%s:%zu: this row has %zu values, but the others have %zu",
                             table->path, line->number, fields.count, table->column_count);
    }
    return OK;
}

Status table_read_header(Arena *arena, TableLines lines, size_t first_row, Table *table) {
    TableFields names = {0}, units = {0}, above = {0};
    size_t at = first_row;
    while (at > 0 && first_row - at < MOST_TITLE_LINES && names.count == 0) {
        TRY(split_header(arena, table, lines.items[--at].text, &names));
        if (lines.items[at].comment && is_mostly_numbers(names)) // a row that is commented out
            names.count = 0;
    }
    if (names.count > 0)
        TRY(refuse_short_rows(arena, lines, at + 1, first_row, table));
    if (at > 0 && holds_only_units(names))
        TRY(split_header(arena, table, lines.items[at - 1].text, &above));
    if (all_named(above) && lines.items[at - 1].comment == lines.items[at].comment)
        units = names, names = above;
    TRY_ALLOCATE(arena, table->columns, table->column_count);
    for (size_t k = 0; k < table->column_count; k++) {
        table->columns[k] = names.count ? parse_heading(names.items[k]) : (TableColumn){.name = ""};
        table->columns[k].heading = table->columns[k].name;
        if (units.count && !cell_is_missing(units.items[k])) {
            const char *bare = strip_brackets(units.items[k]);
            table->columns[k].unit = bare ? bare : units.items[k];
        }
    }
    return OK;
}
