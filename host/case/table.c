// Finds the delimiter, header and rows of a table; table_values.c reads its cells.
#include "case/table.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "case/calendar.h"
#include "case/units.h"

enum { SAMPLED_LINES = 200 };

typedef struct {
    char *text; // without a comment mark
    size_t number;
    bool comment;
} Line;

typedef struct {
    char **items;
    size_t count;
} Fields;

typedef struct {
    Line *items;
    size_t count;
} Lines;

static Status split_lines(Arena *arena, char *text, Lines *lines) {
    for (size_t number = 1; text; number++) {
        char *line = strsep(&text, "\n");
        char *first = line + strspn(line, " \t");
        bool comment = *first && strchr("#%!", *first);
        if (comment)
            line = first + strspn(first, "#%!");
        if (line[strspn(line, " \t,;\"")])
            TRY_APPEND(arena, lines->items, lines->count, ((Line){line, number, comment}));
    }
    return OK;
}

// Ends the field at `*cursor` and moves past it; `*cursor` is NULL after the last. A doubled quote
// within quotes stands for one.
static char *cut_field(char **cursor, char delimiter) {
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

static Status split_fields(Arena *arena, const char *line, char delimiter, Fields *fields) {
    char *cursor = arena_text(arena, line, strlen(line));
    TRY_MEMORY(cursor);
    *fields = (Fields){0};
    while (cursor)
        TRY_APPEND(arena, fields->items, fields->count, cut_field(&cursor, delimiter));
    return OK;
}

// True for numbers, quantities, dates and times.
static bool looks_like_value(const char *cell) {
    cell += *cell == '-' || *cell == '+';
    cell += *cell == '.' || *cell == ',';
    return isdigit((unsigned char)*cell);
}

static bool has_value(Fields fields) {
    for (size_t k = 0; k < fields.count; k++)
        if (looks_like_value(fields.items[k]))
            return true;
    return false;
}

// What most rows look like under one delimiter.
typedef struct {
    char delimiter;
    size_t width, rows, all_rows;
    Fields sample[SAMPLED_LINES];
} Layout;

// Samples the last lines, which are clear of any title.
static Status try_layout(Arena *arena, Lines lines, char delimiter, Layout *layout) {
    *layout = (Layout){.delimiter = delimiter};
    for (size_t k = lines.count; k-- > 0 && layout->all_rows < SAMPLED_LINES;) {
        if (lines.items[k].comment)
            continue;
        TRY(split_fields(arena, lines.items[k].text, delimiter, &layout->sample[layout->all_rows]));
        layout->all_rows += has_value(layout->sample[layout->all_rows]);
    }
    for (size_t k = 0; k < layout->all_rows; k++) {
        size_t alike = 0;
        for (size_t other = 0; other < layout->all_rows; other++)
            alike += layout->sample[other].count == layout->sample[k].count;
        if (alike > layout->rows)
            layout->rows = alike, layout->width = layout->sample[k].count;
    }
    return OK;
}

// In "1,5 2,5" the commas are decimal: split at them, a field would hold two bare numbers.
static bool commas_are_decimal(const Layout *layout) {
    Fields row = layout->sample[0];
    for (size_t k = 0; k < row.count; k++) {
        double number = 0;
        const char *rest = text_scan_number(row.items[k], &number);
        if (rest && *rest == ' ' && text_to_number(rest + strspn(rest, " "), &number))
            return true;
    }
    return false;
}

static Status choose_layout(Arena *arena, Lines lines, Layout *layout) {
    for (const char *delimiter = "\t;, "; *delimiter; delimiter++) {
        TRY(try_layout(arena, lines, *delimiter, layout));
        if (layout->width > 1 && 2 * layout->rows >= layout->all_rows &&
            !(*delimiter == ',' && commas_are_decimal(layout)))
            break;
    }
    return OK;
}

// A title or header may hold numbers too, but has words where nearly all rows have values.
static bool fits_layout(const Layout *layout, Fields fields) {
    if (!has_value(fields))
        return false;
    if (text_to_number(fields.items[0], &(double){0}))
        return true; // a row, even if a later cell is at fault
    for (size_t column = 0; column < fields.count && column < layout->width; column++) {
        size_t values = 0;
        for (size_t k = 0; k < layout->all_rows; k++)
            values += column < layout->sample[k].count &&
                      looks_like_value(layout->sample[k].items[column]);
        const char *cell = fields.items[column];
        if (2 * values >= layout->all_rows && looks_like_value(cell) &&
            !text_to_number(cell, &(double){0}) && calendar_parse(cell, &(double){0}) == OK)
            return true; // so is one with a date
        if (2 * values >= layout->all_rows && !looks_like_value(cell) && !cell_is_missing(cell))
            return false;
    }
    return true;
}

static char *strip_brackets(char *text) {
    size_t length = strlen(text);
    if (length < 2 || !strchr("([", *text) || !strchr(")]", text[length - 1]))
        return NULL;
    text[length - 1] = '\0';
    return text_trim(text + 1);
}

// "level (cm)" or "level [cm]".
static Column parse_heading(char *heading) {
    char *bracket = strpbrk(heading, "([");
    const char *unit = bracket ? strip_brackets(bracket) : NULL;
    if (unit)
        *bracket = '\0';
    return (Column){text_trim(heading), unit && *unit ? unit : NULL};
}

// Splits a header that is spaced out by eye: at wide gaps, or else at every gap but before a unit.
static Status split_spaced(Arena *arena, const char *line, bool at_wide_gaps, Fields *fields) {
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
    return split_fields(arena, text, '\t', fields);
}

// Leaves `fields` empty unless the line has a field for each column, however it is split.
static Status split_header(Arena *arena, const Table *table, const char *line, Fields *fields) {
    for (int attempt = 0; attempt < 4; attempt++) {
        if (attempt == 0 || attempt == 3)
            TRY(split_fields(arena, line, attempt == 0 ? table->delimiter : ' ', fields));
        else
            TRY(split_spaced(arena, line, attempt == 1, fields));
        while (fields->count > table->column_count && !*fields->items[fields->count - 1])
            fields->count--;
        while (fields->count > table->column_count && !*fields->items[0])
            fields->items++, fields->count--;
        if (fields->count == table->column_count)
            return OK;
    }
    fields->count = 0;
    return OK;
}

// Short names such as t, h and u are units too, so a line of units needs a header above it.
static bool holds_only_units(Fields fields) {
    size_t units = 0, words = 0;
    for (size_t k = 0; k < fields.count; k++) {
        bool bracketed = *fields.items[k] == '(' || *fields.items[k] == '[';
        bool is_unit =
            bracketed || (!strpbrk(fields.items[k], "([") && units_known(fields.items[k]));
        if (!cell_is_missing(fields.items[k]))
            *(is_unit ? &units : &words) += 1;
    }
    return units > 2 * words;
}

static bool all_named(Fields fields) {
    for (size_t k = 0; k + 1 < fields.count; k++)
        if (!*fields.items[k + 1])
            return false;
    return fields.count > 0;
}

static bool has_bare_number(Fields fields) {
    for (size_t k = 0; k < fields.count; k++)
        if (text_to_number(fields.items[k], &(double){0}))
            return true;
    return false;
}

static Status read_header(Arena *arena, Lines lines, size_t first_row, Table *table) {
    Fields names = {0}, units = {0}, above = {0};
    size_t at = first_row;
    while (at > 0 && names.count == 0)
        TRY(split_header(arena, table, lines.items[--at].text, &names));
    // A first row with a damaged cell looks like a header, and would hide the true one's units.
    if (at > 0 && !lines.items[at].comment && has_bare_number(names)) {
        Fields earlier = {0};
        TRY(split_header(arena, table, lines.items[at - 1].text, &earlier));
        if (all_named(earlier) && !has_value(earlier))
            warning("%s:%zu: this line is taken as the header, though it holds numbers; if it is a "
                    "row, mend it",
                    table->path, lines.items[at].number);
    }
    if (at > 0 && holds_only_units(names))
        TRY(split_header(arena, table, lines.items[at - 1].text, &above));
    if (all_named(above) && lines.items[at - 1].comment == lines.items[at].comment)
        units = names, names = above;
    TRY_ALLOCATE(arena, table->columns, table->column_count);
    for (size_t k = 0; k < table->column_count; k++) {
        table->columns[k] = names.count ? parse_heading(names.items[k]) : (Column){"", NULL};
        if (units.count && !cell_is_missing(units.items[k])) {
            const char *bare = strip_brackets(units.items[k]);
            table->columns[k].unit = bare ? bare : units.items[k];
        }
    }
    return OK;
}

static Status read_row(Table *table, Line line) {
    char **cells = table->cells + table->row_count * table->column_count;
    size_t count = 0, filled = 0;
    for (char *cursor = line.text; cursor; count++) {
        char *cell = cut_field(&cursor, table->delimiter);
        if (count < table->column_count)
            cells[count] = cell;
        filled = *cell ? count + 1 : filled;
    }
    if (count < table->column_count || filled > table->column_count)
        return BAD_INPUT(
            "%s:%zu: this row has %zu value%s, but the others have %zu%s", table->path, line.number,
            count, count == 1 ? "" : "s", table->column_count,
            table->delimiter == ',' && count > table->column_count
                ? " (a decimal comma is ambiguous: the file also uses \",\" between columns)"
                : "");
    table->lines[table->row_count++] = line.number;
    return OK;
}

// Spreadsheets leave delimiters at the ends of lines.
static void drop_empty_columns(Table *table) {
    size_t width = table->column_count, kept = 1;
    for (size_t column = 0; column < width; column++)
        kept = *table->columns[column].name ? column + 1 : kept;
    for (size_t cell = 0; cell < table->row_count * width; cell++)
        kept = cell % width >= kept && *table->cells[cell] ? cell % width + 1 : kept;
    for (size_t row = 0; row < table->row_count; row++)
        memmove(table->cells + row * kept, table->cells + row * width, kept * sizeof(char *));
    table->column_count = kept;
}

Status table_read(Arena *arena, const char *path, Table *table) {
    char *text = NULL;
    Lines lines = {0};
    Layout *layout = NULL;
    TRY(text_read_file(arena, path, &text));
    TRY(split_lines(arena, text, &lines));
    TRY_ALLOCATE(arena, layout, 1);
    TRY(choose_layout(arena, lines, layout));
    *table = (Table){path, .column_count = layout->width, .delimiter = layout->delimiter};

    size_t first_row = 0;
    for (Fields fields; first_row < lines.count; first_row++) {
        TRY(split_fields(arena, lines.items[first_row].text, table->delimiter, &fields));
        if (!lines.items[first_row].comment && fields.count >= layout->width &&
            fits_layout(layout, fields))
            break;
    }
    if (first_row == lines.count)
        return BAD_INPUT("%s: there are no rows of values in this file", path);
    TRY(read_header(arena, lines, first_row, table));
    TRY_ALLOCATE(arena, table->cells, (lines.count - first_row) * table->column_count);
    TRY_ALLOCATE(arena, table->lines, lines.count - first_row);
    for (size_t k = first_row; k < lines.count; k++)
        if (!lines.items[k].comment)
            TRY(read_row(table, lines.items[k]));
    drop_empty_columns(table);
    return OK;
}
