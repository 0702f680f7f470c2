// Brings the dates of a table to one spelling. A whole column often settles what one cell cannot.
#pragma once

#include "case/table.h"

// Whether a column holds bare dates, and the next one times of day.
bool table_has_clock_after(const Table *table, size_t column);
Status table_tidy_dates(Arena *arena, Table *table);
