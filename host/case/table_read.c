// Finds the delimiter and the rows of a table.
#include <string.h>

#include "base/input_limits.h"
#include "base/text.h"
#include "case/calendar.h"
#include "case/table_dates.h"
#include "case/table_header.h"
#include "case/table_layouts.h"
#include "case/table_naming.h"

enum { SAMPLED_LINES = 200, SAMPLED_FIELDS = 100 * 1000 };

// What most rows look like under one delimiter.
typedef struct {
    char delimiter;
    size_t width, rows, all_rows;
    TableFields sample[SAMPLED_LINES];
} Layout;

// Samples the last lines, which are clear of any title.
static Status try_layout(Arena *arena, TableLines lines, char delimiter, Layout *layout) {
    *layout = (Layout){.delimiter = delimiter};
    size_t sampled = 0, fields = 0;
    for (size_t k = lines.count; k-- > 0 && layout->all_rows < SAMPLED_LINES;) {
        if (lines.items[k].comment)
            continue;
        if (++sampled > MOST_TITLE_LINES || fields > SAMPLED_FIELDS)
            break;
        TRY(table_split_fields(arena, lines.items[k].text, delimiter,
                               &layout->sample[layout->all_rows]));
        fields += layout->sample[layout->all_rows].count;
        layout->all_rows += fields_have_value(layout->sample[layout->all_rows]);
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
    TableFields row = layout->sample[0];
    for (size_t k = 0; k < row.count; k++) {
        double number = 0;
        const char *rest = text_scan_number(row.items[k], &number);
        if (rest && *rest == ' ' && text_to_number(rest + strspn(rest, " "), &number))
            return true;
    }
    return false;
}

// A semicolon in a name or two does not outweigh the commas of every row.
static Status prefer_commas(Arena *arena, TableLines lines, Layout *layout) {
    Layout *commas = NULL;
    TRY_ALLOCATE(arena, commas, 1);
    TRY(try_layout(arena, lines, ',', commas));
    if (commas->rows > layout->all_rows && commas->width > layout->width)
        *layout = *commas;
    return OK;
}

// The first delimiter that gives most rows one width; failing that, half of them.
static Status choose_layout(Arena *arena, TableLines lines, Layout *layout) {
    static const char delimiters[] = "\t;,\t;, ";
    for (size_t k = 0; delimiters[k]; k++) {
        TRY(try_layout(arena, lines, delimiters[k], layout));
        if (layout->width > 1 && 2 * layout->rows >= layout->all_rows + (k < 3) &&
            !(delimiters[k] == ',' && commas_are_decimal(layout)))
            break;
    }
    return layout->delimiter == ';' ? prefer_commas(arena, lines, layout) : OK;
}

// A title or header may hold numbers too, but has words where nearly all rows have values.
static bool fits_layout(const Layout *layout, TableFields fields) {
    if (!fields_have_value(fields))
        return false;
    if (text_to_number(fields.items[0], &(double){0}))
        return true; // a row, even if a later cell is at fault
    for (size_t column = 0; column < fields.count && column < layout->width; column++) {
        size_t values = 0;
        for (size_t k = 0; k < layout->all_rows; k++)
            values += column < layout->sample[k].count &&
                      cell_looks_like_value(layout->sample[k].items[column]);
        const char *cell = fields.items[column];
        if (2 * values >= layout->all_rows && cell_looks_like_value(cell) &&
            !text_to_number(cell, &(double){0}) && calendar_parse(cell, &(double){0}) == OK)
            return true; // so is one with a date
        if (2 * values >= layout->all_rows && !cell_looks_like_value(cell) &&
            !cell_is_missing(cell))
            return false;
    }
    return true;
}

static Status read_row(Table *table, TableLine line) {
    char **cells = table->cells + table->row_count * table->column_count;
    size_t count = 0, filled = 0;
    for (char *cursor = line.text; cursor; count++) {
        char *cell = table_cut_field(&cursor, table->delimiter);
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

static void drop_total(Table *table) {
    size_t last = table->row_count - 1;
    const char *label = table_cell(table, last, 0);
    for (const char *const *word = ALIASES("total", "totals", "grand total", "sum"); *word; word++)
        if (last > 0 && table_names_match(label, *word)) {
            warning("%s:%zu: the row \"%s\" is left out", table->path, table->lines[last], label);
            table->row_count--;
        }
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

static Status find_first_row(const Table *table, TableLines lines, const Layout *layout,
                             size_t *first) {
    size_t titles = 0;
    for (*first = 0; *first < lines.count && titles <= MOST_TITLE_LINES; ++*first) {
        if (lines.items[*first].comment)
            continue;
        Arena scratch = {0};
        TableFields fields;
        Status status =
            table_split_fields(&scratch, lines.items[*first].text, table->delimiter, &fields);
        bool is_row = status == OK && layout->width > 0 && fields.count >= layout->width &&
                      fits_layout(layout, fields);
        arena_release(&scratch);
        if (status != OK || is_row)
            return status;
        titles++;
    }
    return *first < lines.count
               ? BAD_INPUT("%s: there are no rows of values in its first %d lines", table->path,
                           MOST_TITLE_LINES)
               : BAD_INPUT("%s: there are no rows of values in this file", table->path);
}

static Status read_rows(Arena *arena, TableLines lines, size_t first, Table *table) {
    // A row that is too short to hold its delimiters will be refused, so none after it needs room.
    size_t rows = 0;
    for (size_t k = first; k < lines.count; k++) {
        rows += !lines.items[k].comment;
        if (!lines.items[k].comment && strlen(lines.items[k].text) + 1 < table->column_count)
            break;
    }
    TRY_ALLOCATE(arena, table->cells, rows * table->column_count);
    TRY_ALLOCATE(arena, table->lines, rows);
    for (size_t k = first; k < lines.count; k++)
        if (!lines.items[k].comment)
            TRY(read_row(table, lines.items[k]));
    return OK;
}

// Spreadsheets do not quote a name such as "#2 Boiler", so its row looks like a comment.
static Status warn_of_hidden_row(Arena *arena, TableLines lines, const Layout *layout,
                                 const Table *table) {
    for (const TableLine *line = lines.items;
         !cell_looks_like_value(table_cell(table, 0, 0)) && line < lines.items + lines.count;
         line++) {
        TableFields fields;
        if (!line->comment || !cell_looks_like_value(line->text))
            continue;
        TRY(table_split_fields(arena, line->text, table->delimiter, &fields));
        if (fields.count == layout->width && fits_layout(layout, fields)) {
            warning("%s:%zu: this line is taken as a comment. If it is a row, put its first cell "
                    "in quotes",
                    table->path, line->number);
            break;
        }
    }
    return OK;
}

static void find_decimal_marks(Table *table) {
    for (size_t k = 0; k < table->row_count * table->column_count; k++) {
        bool could_group = false;
        char mark = cell_decimal_mark(table->cells[k], &could_group);
        table->has_decimal_point |= mark == '.' && !could_group;
        table->has_decimal_comma |= mark == ',' && !could_group;
    }
}

Status table_read_as(Arena *arena, const char *path, const TableFormat *format, Table *table) {
    char *text = NULL;
    TRY(text_read_encoded(arena, path, format ? format->encoding : NULL, &text));
    return table_parse(arena, path, text, format, table);
}

Status table_parse(Arena *arena, const char *path, char *text, const TableFormat *format,
                   Table *table) {
    TableStatement stated;
    TableLines lines = {0};
    Layout *layout = NULL;
    size_t first_row = 0;
    text_plain_signs(text);
    TRY(table_split_lines(arena, path, text, &lines));
    if (lines.count > 0 && lines.items[0].text[0] == '{' && strchr("\" ", lines.items[0].text[1]) &&
        strstr(lines.items[lines.count - 1].text, "}"))
        return BAD_INPUT("%s: JSON is not read as a table; ask its source for CSV", path);
    TRY(table_read_preamble(arena, path, &lines, &stated));
    TRY_ALLOCATE(arena, layout, 1);
    TRY(choose_layout(arena, lines, layout));
    if (layout->width > MOST_TABLE_COLUMNS)
        return BAD_INPUT("%s has more than the limit of %d columns", path, MOST_TABLE_COLUMNS);
    *table = (Table){path, .column_count = layout->width, .delimiter = layout->delimiter,
                     .stated = stated};
    TRY(find_first_row(table, lines, layout, &first_row));
    TRY(table_take_damaged_row(arena, lines, table, &first_row));
    table->titles = (TableLines){lines.items, first_row};
    TRY(read_rows(arena, lines, first_row, table));
    TRY(table_read_header(arena, lines, first_row, table));
    TRY(warn_of_hidden_row(arena, lines, layout, table));
    drop_total(table);
    drop_empty_columns(table);
    TRY(table_apply_layout(arena, lines, table));
    if (format)
        TRY(table_name_columns(table, format));
    TRY(table_tidy_dates(arena, table));
    find_decimal_marks(table);
    return OK;
}
