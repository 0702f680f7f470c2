// What the case says of a table's columns, and the marks of gaps that it leaves unsaid.
#include "case/table_naming.h"

#include <string.h>

#include "base/text.h"
#include "case/units.h"

static bool cell_number(const char *cell, double *number) {
    char text[32];
    snprintf(text, sizeof text, "%s", cell);
    char *comma = strchr(text, ',');
    if (comma)
        *comma = '.';
    return text_to_number(text, number);
}

size_t table_blank(const Table *table, size_t column, double mark) {
    size_t count = 0;
    for (size_t row = 0; row < table->row_count; row++) {
        char *cell = table->cells[row * table->column_count + column];
        double number = 0;
        if (cell_number(cell, &number) && number == mark)
            *cell = '\0', count++;
    }
    return count;
}

// All are found before any is renamed, so that two may change places.
Status table_name_columns(Table *table, const TableFormat *format) {
    for (size_t k = 0; k < format->columns.count; k++) {
        const ColumnSettings *given = &format->columns.items[k];
        size_t index = 0;
        TRY(table_require(table, given->name ? given->name : given->node->key, &index));
        TableColumn *column = &table->columns[index];
        if (column->given)
            return BAD_INPUT("%s: column %zu is named as both %s and %s", table->path, index + 1,
                             column->given->node->key, given->node->key);
        column->given = given;
    }
    for (size_t k = 0; k < table->column_count; k++) {
        TableColumn *column = &table->columns[k];
        const ColumnSettings *given = column->given;
        if (!given)
            continue;
        column->unit = given->unit ? given->unit : table_unit(table, k);
        column->name = given->node->key;
        column->has_known_gaps |= node_member(given->node, "missing") != NULL;
        for (size_t mark = 0; mark < given->missing.count; mark++)
            table_blank(table, k, given->missing.items[mark]);
    }
    return OK;
}

// Such as 99, -999, 999.9 and the ends of a 16-bit number.
static bool is_usual_mark(double number) {
    char text[32];
    snprintf(text, sizeof text, "%.10g", fabs(number));
    return (fabs(number) >= 99 && !text[strspn(text, "9.")]) || fabs(number) == 32767 ||
           number == -32768;
}

static void drop_mark(const Table *table, size_t row, size_t column, double mark, const char *why) {
    size_t count = table_blank(table, column, mark);
    warning("%s:%zu: %g is %s %s, so it is taken to mark a gap (%zu in all). If it does not, give "
            "that column \"missing: []\" under \"columns\"",
            table->path, table->lines[row], mark, why, table_label(table, column).text, count);
}

void table_drop_marks_beyond(const Table *table, size_t column, const char *unit, double low,
                             double high) {
    const char *given = table->columns[column].unit;
    Conversion to = {1, 0};
    double number = 0;
    if (table->columns[column].has_known_gaps ||
        (given && units_conversion(given, unit, &to) != OK))
        return;
    for (size_t row = 0; row < table->row_count; row++)
        if (cell_number(table_cell(table, row, column), &number) && is_usual_mark(number) &&
            (to.scale * number + to.offset < low || to.scale * number + to.offset > high))
            drop_mark(table, row, column, number, "beyond what is likely for");
}

void table_drop_gap_marks(const Table *table, size_t column) {
    const double least_distance = 3; // from the other values, in their range
    double low = INFINITY, high = -INFINITY, number = 0;
    size_t others = 0;
    if (table->columns[column].has_known_gaps)
        return;
    for (size_t row = 0; row < table->row_count; row++)
        if (cell_number(table_cell(table, row, column), &number) &&
            !(fabs(number) >= 99 && is_usual_mark(number)))
            low = fmin(low, number), high = fmax(high, number), others++;
    double reach = least_distance * fmax(high - low, fmin(fabs(low), fabs(high)) / 10);
    for (size_t row = 0; others > 1 && reach > 0 && row < table->row_count; row++)
        if (cell_number(table_cell(table, row, column), &number) &&
            (number < low - reach || number > high + reach))
            drop_mark(table, row, column, number, "far from the other values of");
}
