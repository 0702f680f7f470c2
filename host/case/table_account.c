// Says what became of each column of a table.
#include <string.h>

#include "base/taken.h"
#include "base/text.h"
#include "case/table.h"

static void note_column(const Table *table, size_t index) {
    const TableColumn *column = &table->columns[index];
    const struct ColumnUse *use = &column->use;
    const char *as = use->as ? use->as : column->name, *unit = table_unit(table, index);
    char range[160] = "", units[96] = "";
    if (use->count > 0 && use->is_dated)
        snprintf(range, sizeof range, ", %s to %s", calendar_text(use->low).text,
                 calendar_text(use->high).text);
    else if (use->count > 0)
        snprintf(range, sizeof range, ", %.8g to %.8g%s%s", use->low, use->high,
                 *use->unit ? " " : "", use->unit);
    if (*use->unit && !use->is_dated)
        snprintf(units, sizeof units, unit ? " in %.60s" : " with no unit, so %.60s",
                 unit ? unit : use->unit);
    taken_note(table->path, "%s: %s%s%s", *as ? as : "values", table_label(table, index).text,
               units, range);
}

static void warn_of_twin(const Table *table, size_t unused) {
    const TableColumn *columns = table->columns;
    for (size_t k = 0; *columns[unused].name && k < unused; k++)
        if (columns[k].use.is_taken && !columns[k].given &&
            strcmp(columns[k].name, columns[unused].name) == 0)
            warning("%s: columns %zu and %zu are both called %s, and the first is taken. Name one "
                    "by its number under \"columns\"",
                    table->path, k + 1, unused + 1, table_label(table, k).text);
}

void table_account(const Table *table) {
    Suggestion unused = {.typed = ""};
    taken_note(table->path, "%zu row%s%s%s", table->row_count, table->row_count == 1 ? "" : "s",
               table->layout ? ", in the layout of " : "", table->layout ? table->layout : "");
    for (size_t k = 0; k < table->column_count; k++) {
        const TableColumn *column = &table->columns[k];
        if (column->repeats_time)
            continue;
        if (column->use.is_taken) {
            note_column(table, k);
            continue;
        }
        suggestion_consider(&unused, table_label(table, k).text);
        warn_of_twin(table, k);
        if (column->given)
            node_warning(column->given->node, NULL,
                         "\"%s\" has no effect: no such column is read from this table",
                         column->name);
    }
    if (*unused.known)
        taken_note(table->path, "not used: %s", unused.known);
}
