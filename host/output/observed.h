// Which column of a table of observations belongs to which probe.
#pragma once

#include "case/table.h"

enum { MOST_MATCHES = 64 };

// The user's options of the form PROBE=COLUMN.
typedef struct {
    const char *items[MOST_MATCHES];
    size_t count;
} Matches;

Status matches_add(Matches *matches, const char *match);
// The name that a match gives the probe, or else `probe` itself.
const char *matches_name(const Matches *matches, const char *probe);

// The column that a match names, or one headed by the probe's name, alone or with the quantity as
// an export writes it.
Status observed_column(const Table *table, const Matches *matches, const char *probe,
                       const char *variable, size_t *column, bool *found);

// A column that has just the name of a probe, such as "10 km", holds the variable's own units.
void observed_settle_unit(const Table *table, size_t column, const char *probe, const char *units);

// A variable's name without any "probe_".
const char *observed_quantity(const char *variable);

// The column that names the probe of each row, if there is one.
bool observed_names_column(const Table *table, size_t *column);
