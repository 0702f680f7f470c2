// What a case may say of a table, beside its file: `columns` and `encoding`.
#pragma once

#include "case/settings.h"

// A column that the case names. Its node's key is what it holds, such as "speed".
typedef struct {
    const Node *node;
    const char *name, *unit;
    LIST_OF(double) missing;
} ColumnSettings;

typedef struct {
    const Node *node;
    LIST_OF(ColumnSettings) columns;
    const char *encoding;
} TableFormat;

// Stands among the keys beside the file, through INCLUDE.
extern const Setting table_format_settings[];

// Warns of these keys where there is no table.
void table_format_warn_unused(const TableFormat *format);
