#include "case/table_format.h"

static const Setting column_settings[] = {
    {TEXT(ColumnSettings, name), .shorthand = true,
     .help = "Its heading, or its number from 1; by default the key"},
    {TEXT(ColumnSettings, unit), .help = "Such as 0.1 m/s, in place of the file's"},
    {LIST(ColumnSettings, missing, .type = SETTING_NUMBER),
     .help = "The values that mark gaps, as they are written; [] if none does"},
    {0}};

const Setting table_format_settings[] = {
    {NAMED(TableFormat, columns, column_settings),
     .help = "The table's columns by what they hold, such as {time: 2}"},
    {TEXT(TableFormat, encoding), .help = "The table's encoding, such as Big5 or Windows-1251"},
    {0}};

void table_format_warn_unused(const TableFormat *format) {
    warn_no_effect(format->node, "columns", "it is for a file that is a table");
    warn_no_effect(format->node, "encoding", "it is for a file that is a table");
}
