// A report for people, for spreadsheets and for programs.
#pragma once

#include "report/tables.h"

// Wide tables are folded, and long ones keep only their highest rows.
Status report_print_text(const Report *report, FILE *stream);
// A line for each number.
void report_print_csv(const Report *report, FILE *stream);
void report_print_json(const Report *report, FILE *stream);
