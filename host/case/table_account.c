// Says what became of each column of a table.
#include <ctype.h>
#include <string.h>

#include "base/taken.h"
#include "base/text.h"
#include "case/table.h"
#include "case/units.h"

// As a word, and not after a number, as in "10 minutes".
static bool states_unit(const char *text, const char *unit) {
    for (const char *at = text; (at = strcasestr(at, unit)); at++) {
        const char *before = at;
        while (before > text && strchr(" -", before[-1]))
            before--;
        if (!isalnum((unsigned char)at[strlen(unit)]) && at[strlen(unit)] != '/' &&
            (at == text || !(isalpha((unsigned char)at[-1]) || at[-1] == '/')) &&
            (before == text || !isdigit((unsigned char)before[-1])))
            return true;
    }
    return false;
}

// A title or a comment may state a unit, which nothing ties to a column.
static void warn_of_unit_above(const Table *table, size_t index) {
    static const char *const units[] = {"cm",   "ft",  "feet", "inches",  "knots", "km/h",
                                        "cm/s", "mph", "cfs",  "minutes", "hours"};
    const char *assumed = table->columns[index].use.unit;
    for (size_t k = 0; k < table->titles.count && !table->layout; k++)
        for (size_t u = 0; u < COUNT_OF(units); u++) {
            TableLine line = table->titles.items[k];
            const char *heading = table->columns[table->column_count - 1].heading;
            Conversion to;
            if ((*heading && strstr(line.text, heading) &&
                 strstr(line.text, table->columns[0].heading)) ||
                !states_unit(line.text, units[u]) ||
                units_conversion(units[u], assumed, &to) != OK || to.scale == 1)
                continue;
            warning("%s:%zu: this line speaks of %s, but %s has no unit and is taken as %s. Give "
                    "its \"unit\" under \"columns\"",
                    table->path, line.number, units[u], table_label(table, index).text, assumed);
            return;
        }
}

static void note_column(const Table *table, size_t index) {
    const TableColumn *column = &table->columns[index];
    const struct ColumnUse *use = &column->use;
    const char *as = use->as ? use->as : column->name, *unit = column->unit;
    if (!unit && *use->unit && !use->is_dated && !(unit = table_unit_like(table, index, use->unit)))
        warn_of_unit_above(table, index);
    char range[160] = "", units[96] = "";
    bool shows_unit = *use->unit && strcmp(use->unit, "1") != 0;
    if (use->count > 0 && use->is_dated)
        snprintf(range, sizeof range, ", %s to %s", calendar_text(use->low).text,
                 calendar_text(use->high).text);
    else if (use->count > 0)
        snprintf(range, sizeof range, ", %.8g to %.8g%s%s", use->low, use->high,
                 shows_unit ? " " : "", shows_unit ? use->unit : "");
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
        for (const char *const *name = ALIASES("unit", "units", "time zone", "tz"); *name; name++)
            if (table_names_match(column->name, *name))
                warning("%s: the column %s is ignored. Units belong in the headings, and a zone "
                        "in the times",
                        table->path, table_label(table, k).text);
        if (column->given)
            node_warning(column->given->node, NULL,
                         "\"%s\" has no effect: no such column is read from this table",
                         column->name);
    }
    if (*unused.known)
        taken_note(table->path, "not used: %s", unused.known);
}
