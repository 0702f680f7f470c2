#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "report/printing.h"

enum { PAGE_COLUMNS = 100, MOST_ROWS = 12, LABELS = 3 };

// The rows that are printed.
typedef struct {
    const ReportTable *table;
    struct ShownRow {
        const ReportRow *row;
        size_t group; // the first row that has the same part
        double rank;
    } * rows;
    size_t count;
} Shown;

static int highest_first(const void *a, const void *b) {
    const struct ShownRow *one = a, *other = b;
    if (one->group != other->group)
        return one->group < other->group ? -1 : 1;
    if (one->rank != other->rank)
        return one->rank > other->rank ? -1 : 1;
    return one->row < other->row ? -1 : 1;
}

static size_t group_of(const ReportTable *table, const Shown *shown, size_t index) {
    const char *part = table->rows[index].part;
    if (!part || index == 0)
        return 0;
    if (strcmp(part, table->rows[index - 1].part) == 0)
        return shown->rows[index - 1].group;
    size_t first = 0;
    while (strcmp(part, table->rows[first].part) != 0)
        first++;
    return first;
}

// A table keeps its order, unless some part has too many rows.
static Status choose_rows(Arena *arena, const ReportTable *table, Shown *shown) {
    size_t *sizes = NULL, count = table->row_count;
    bool is_long = false;
    *shown = (Shown){table, .count = count};
    TRY_ALLOCATE(arena, shown->rows, count);
    TRY_ALLOCATE(arena, sizes, count);
    for (size_t k = 0; k < count; k++) {
        double rank = table->ranked_by < 0 ? 0 : table->rows[k].values[table->ranked_by];
        size_t group = group_of(table, shown, k);
        shown->rows[k] = (struct ShownRow){&table->rows[k], group, isnan(rank) ? -INFINITY : rank};
        is_long |= ++sizes[group] > MOST_ROWS && table->ranked_by >= 0;
    }
    if (!is_long)
        return OK;
    qsort(shown->rows, count, sizeof *shown->rows, highest_first);
    memset(sizes, 0, count * sizeof *sizes);
    shown->count = 0;
    for (size_t k = 0; k < count; k++)
        if (++sizes[shown->rows[k].group] <= MOST_ROWS)
            shown->rows[shown->count++] = shown->rows[k];
    return OK;
}

// Four digits, but places and numbers that name something are given in full.
static ShortText number_text(const ReportColumn *column, double value) {
    ShortText text = {"-"};
    bool is_exact = strlen(column->name) == 1 || strcmp(column->name, "id") == 0;
    if (is_exact && isfinite(value))
        snprintf(text.text, sizeof text.text, value == floor(value) ? "%.15g" : "%.8g", value);
    else if (isfinite(value))
        snprintf(text.text, sizeof text.text,
                 fabs(value) >= 1e4 && fabs(value) < 1e9 ? "%.0f" : "%.4g", value);
    return text;
}

static const char *shown_units(const char *units) {
    return units && strcmp(units, "1") != 0 ? units : "";
}

// The columns are the name, the part and the units, and then the numbers. The lines are the
// headings, their units, and then the rows.
static const char *cell(const Shown *shown, size_t line, size_t column, ShortText *room) {
    const ReportTable *table = shown->table;
    const ReportColumn *heading = column < LABELS ? NULL : &table->columns[column - LABELS];
    if (line < 2 && heading)
        return line == 0 ? heading->name : shown_units(heading->units);
    if (line < 2)
        return line == 0 && column == 1 && table->part_heading ? table->part_heading : "";
    const ReportRow *row = shown->rows[line - 2].row;
    if (!heading)
        return column == 0   ? row->name
               : column == 2 ? shown_units(row->units)
               : row->part   ? row->part
                             : "";
    *room = number_text(heading, row->values[column - LABELS]);
    return room->text;
}

// With the gap before it. It is 0 for a column that has nothing to show.
static int column_width(const Shown *shown, size_t column) {
    size_t widest = 0;
    bool is_empty = true;
    for (size_t line = 0; line < shown->count + 2; line++) {
        ShortText room;
        const char *text = cell(shown, line, column, &room);
        widest = strlen(text) > widest ? strlen(text) : widest;
        is_empty &= line < 2 || !*text || (column >= LABELS && strcmp(text, "-") == 0);
    }
    return is_empty ? 0 : (int)widest + 2;
}

static void print_block(const Shown *shown, const int *widths, size_t first, size_t end,
                        FILE *stream) {
    ShortText room;
    bool has_units = false;
    for (size_t column = first; column < end; column++)
        has_units |= widths[column] > 0 && *cell(shown, 1, column, &room);
    for (size_t line = 0; line < shown->count + 2; line++) {
        if (line == 1 && !has_units)
            continue;
        for (size_t column = 0; column < end; column = column + 1 == LABELS ? first : column + 1)
            if (widths[column] > 0)
                fprintf(stream, column < LABELS ? "  %-*s" : "  %*s", widths[column] - 2,
                        cell(shown, line, column, &room));
        fputc('\n', stream);
    }
}

static Status print_table(Arena *arena, const ReportTable *table, FILE *stream) {
    Shown shown;
    int *widths = NULL;
    size_t count = LABELS + table->column_count;
    TRY(choose_rows(arena, table, &shown));
    TRY_ALLOCATE(arena, widths, count);
    for (size_t column = 0; column < count; column++)
        widths[column] = column_width(&shown, column);
    fprintf(stream, "\n%s", table->title);
    if (shown.count < table->row_count)
        fprintf(stream, ": the highest %zu of %zu rows; -o and --json give all", shown.count,
                table->row_count);
    for (size_t first = LABELS, end = LABELS; first < count; first = end) {
        for (int width = widths[0] + widths[1] + widths[2];
             end < count &&
             (end == first || widths[end] == 0 || width + widths[end] <= PAGE_COLUMNS);
             end++)
            width += widths[end];
        fputc('\n', stream);
        print_block(&shown, widths, first, end, stream);
    }
    if (table->note)
        fprintf(stream, "\n%s\n", table->note);
    return OK;
}

Status report_print_text(const Report *report, FILE *stream) {
    fprintf(stream, "%s (%s)\n", report->title, report->model);
    for (size_t k = 0; k < report->table_count; k++)
        TRY(print_table(report->dataset.arena, &report->tables[k], stream));
    return OK;
}
