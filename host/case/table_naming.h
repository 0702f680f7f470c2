// Applies the `columns` of a case to a table.
#pragma once

#include "case/table.h"

Status table_name_columns(Table *table, const TableFormat *format);
// Empties the cells of a column that hold this number, and counts them.
size_t table_blank(const Table *table, size_t column, double mark);
