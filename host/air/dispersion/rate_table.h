// A table with a column of rates for each species: one of sources, or a timetable.
#pragma once

#include "air/dispersion/species.h"
#include "case/table.h"

#define RATE_TABLE_NO_COLUMN SIZE_MAX

typedef struct {
    Arena *arena;
    const AirMixture *mixture;
    Table table;
    size_t *of_species; // columns
    bool *used;         // by column
} RateTable;

Status rate_table_open(Arena *arena, const AirMixture *mixture, const char *path,
                       const TableFormat *format, RateTable *rates);
// Call it when the other columns have been marked as used. It warns of those that are left over.
Status rate_table_find_species(RateTable *rates);
// An empty cell releases nothing. `name` is the source's, for messages.
Status rate_table_row(const RateTable *rates, size_t row, const char *name,
                      const double **by_species);
