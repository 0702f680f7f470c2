#include "output/observed.h"

#include <string.h>

Status matches_add(Matches *matches, const char *match) {
    if (!strchr(match, '=') || matches->count == MOST_MATCHES)
        return BAD_INPUT("--match %s: write it as PROBE=COLUMN, at most %d times", match,
                         MOST_MATCHES);
    matches->items[matches->count++] = match;
    return OK;
}

const char *matches_name(const Matches *matches, const char *probe) {
    size_t length = strlen(probe);
    for (size_t k = 0; k < matches->count; k++)
        if (strncmp(matches->items[k], probe, length) == 0 && matches->items[k][length] == '=')
            return matches->items[k] + length + 1;
    return probe;
}

Status observed_column(const Table *table, const Matches *matches, const char *probe,
                       const char *variable, size_t *column, bool *found) {
    const char *name = matches_name(matches, probe);
    if (name != probe)
        return *found = true, table_require(table, name, column);
    char exported[512];
    snprintf(exported, sizeof exported, "%s %s", probe, observed_quantity(variable));
    *found = table_find(table, ALIASES(exported, probe), column);
    return OK;
}

void observed_settle_unit(const Table *table, size_t column, const char *probe, const char *units) {
    TableColumn *heading = &table->columns[column];
    if (!heading->unit && units && *units && table_names_match(heading->name, probe))
        heading->unit = units;
}

const char *observed_quantity(const char *variable) {
    return variable + (strncmp(variable, "probe_", strlen("probe_")) == 0 ? strlen("probe_") : 0);
}

bool observed_names_column(const Table *table, size_t *column) {
    return table_find(table, ALIASES("probe", "name", "receptor", "station", "gauge", "site", "id"),
                      column);
}
