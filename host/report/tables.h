// A report is a few tables of numbers.
#pragma once

#include "output/dataset.h"

typedef struct {
    const char *name;
    const char *units; // NULL for those of the row
} ReportColumn;

typedef struct {
    const char *name;
    const char *part;  // optional: which of the rows with this name it is
    const char *units; // optional
    double *values;    // NaN where there is none
} ReportRow;

typedef struct {
    const char *name, *title;
    const char *part_heading; // NULL if its rows have no parts
    const char *note;         // optional
    int ranked_by; // the column by which a long table is cut short on a terminal; -1 for never
    ReportColumn *columns;
    ReportRow *rows;
    size_t column_count, row_count;
} ReportTable;

typedef struct {
    Dataset dataset;
    const char *model, *title;
    ReportTable *tables;
    size_t table_count;
} Report;

enum { REPORT_BAND_ROWS = 256 }; // of a map, that are read at once

// All the columns come before the first row.
Status report_add_column(Arena *arena, ReportTable *table, ReportColumn column);
// `*values` is the row's, all NaN.
Status report_add_row(Arena *arena, ReportTable *table, ReportRow row, double **values);
// A table without rows is left out.
Status report_add_table(Report *report, const ReportTable *table);
// Of a time axis, without any date.
const char *report_time_units(const Coordinate *axis);
// False for what has no greatest that matters: a direction, a sampling error, or the ground.
bool report_has_extremes(const Dataset *dataset, const char *variable);
// A run may end before the first record along an axis.
bool report_has_records(const Dataset *dataset, const char *axis);
