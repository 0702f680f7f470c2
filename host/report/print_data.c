#include <math.h>

#include "base/text.h"
#include "export/export_file.h"
#include "report/printing.h"

// A float has seven digits, but a place or a number that names a building needs all of its own.
static void print_number(double value, FILE *stream) {
    bool is_single = (float)value == value && value != floor(value);
    fprintf(stream, is_single ? "%.8g" : "%.15g", value);
}

void report_print_csv(const Report *report, FILE *stream) {
    fputs("table,name,part,quantity,value,units\n", stream);
    for (const ReportTable *table = report->tables; table < report->tables + report->table_count;
         table++)
        for (const ReportRow *row = table->rows; row < table->rows + table->row_count; row++)
            for (size_t k = 0; k < table->column_count; k++) {
                const ReportColumn *column = &table->columns[k];
                const char *cells[] = {table->name, row->name, row->part ? row->part : "",
                                       column->name};
                const char *units = column->units ? column->units : row->units;
                if (!isfinite(row->values[k]))
                    continue;
                for (size_t c = 0; c < COUNT_OF(cells); c++)
                    export_print_cell(&cells[c], 1, stream), fputc(',', stream);
                print_number(row->values[k], stream);
                fputc(',', stream);
                export_print_cell(&units, units != NULL, stream);
                fputc('\n', stream);
            }
}

static void print_key(const char *before, const char *key, FILE *stream) {
    fputs(before, stream);
    text_print_json(key, stream);
    fputs(": ", stream);
}

static void print_text_member(const char *before, const char *key, const char *text, FILE *stream) {
    if (!text)
        return;
    print_key(before, key, stream);
    text_print_json(text, stream);
}

static void print_row(const ReportTable *table, const ReportRow *row, FILE *stream) {
    print_text_member("{", "name", row->name, stream);
    print_text_member(", ", table->part_heading, row->part, stream);
    print_text_member(", ", "units", row->units, stream);
    for (size_t k = 0; k < table->column_count; k++) {
        print_key(", ", table->columns[k].name, stream);
        if (isfinite(row->values[k]))
            print_number(row->values[k], stream);
        else
            fputs("null", stream);
    }
    fputc('}', stream);
}

void report_print_json(const Report *report, FILE *stream) {
    const ReportTable *end = report->tables + report->table_count;
    print_text_member("{", "model", report->model, stream);
    print_text_member(", ", "title", report->title, stream);
    for (const ReportTable *table = report->tables; table < end; table++) {
        print_key(",\n", table->name, stream);
        for (size_t k = 0; k < table->row_count; k++) {
            fputs(k ? ",\n  " : "[\n  ", stream);
            print_row(table, &table->rows[k], stream);
        }
        fputc(']', stream);
    }
    fputs(",\n\"units\": {", stream);
    for (const ReportTable *table = report->tables; table < end; table++) {
        print_key(table > report->tables ? ",\n  " : "\n  ", table->name, stream);
        fputc('{', stream);
        for (size_t k = 0, printed = 0; k < table->column_count; k++)
            if (table->columns[k].units && *table->columns[k].units)
                print_text_member(printed++ ? ", " : "", table->columns[k].name,
                                  table->columns[k].units, stream);
        fputc('}', stream);
    }
    fputs("}}\n", stream);
}
