// Series as a table: a row for each time, and a column for each probe and variable.
#include <math.h>
#include <string.h>

#include "export/export.h"

typedef struct {
    Section *items;
    size_t count;
} Sections;

static bool is_series(const Dataset *dataset, const char *variable, const char *time) {
    return dataset_has_axis(dataset, variable, time) &&
           dataset_rank(dataset, variable) == 1 + dataset_has_axis(dataset, variable, "probe");
}

static Status collect(const Export *export, Sections *series) {
    const Dataset *dataset = &export->dataset;
    const char *chosen = export->selection.var;
    const char *time = dataset_has(dataset, "probe_time") ? "probe_time" : "time";
    const char *name = chosen;
    for (int cursor = 0;
         chosen ? series->count == 0 : (name = dataset_next_variable(dataset, &cursor)) != NULL;) {
        if (!chosen && !is_series(dataset, name, time))
            continue;
        Section section;
        TRY(dataset_read(dataset, name, NULL, 0, &section));
        if (section.rank != 1 && !(section.rank == 2 && section.axes[0].labels))
            return BAD_INPUT("%s: %s is not a series; export a map as .tif", dataset->path, name);
        TRY_APPEND(export->arena, series->items, series->count, section);
    }
    return series->count
               ? OK
               : BAD_INPUT("%s: there are no probes or other series in this result", dataset->path);
}

// An apostrophe keeps a spreadsheet from running a name as a formula.
static void print_heading(const char *probe, const char *variable, const char *units, FILE *file) {
    const char *parts[] = {probe,    *probe && *variable ? " " : "",
                           variable, *units ? " (" : "",
                           units,    *units ? ")" : ""};
    fputs(*probe && strchr("=+-@\t\r", *probe) ? "\"'" : "\"", file);
    for (size_t k = 0; k < COUNT_OF(parts); k++)
        for (const char *c = parts[k]; *c; c++)
            fprintf(file, *c == '"' ? "\"\"" : "%c", *c);
    fputc('"', file);
}

static void print_header(const Export *export, const Sections *series, const Coordinate *along,
                         FILE *file) {
    print_heading("", strcmp(along->name, "probe_time") == 0 ? "time" : along->name, along->units,
                  file);
    for (const Section *section = series->items; section < series->items + series->count; section++)
        for (size_t line = 0; line < section->count / along->length; line++) {
            const char *probe = section->rank == 2 ? section->axes[0].labels[line] : "";
            const char *variable =
                section->name + (strncmp(section->name, "probe_", 6) == 0 ? 6 : 0);
            fputc(',', file);
            print_heading(probe, *probe && export->selection.var ? "" : variable, section->units,
                          file);
        }
    fputc('\n', file);
}

Status export_csv(const Export *export) {
    Sections series = {0};
    FILE *file = NULL;
    TRY(collect(export, &series));
    TRY(export_open(export->path, &file));
    const Coordinate *along = &series.items[0].axes[series.items[0].rank - 1];
    print_header(export, &series, along, file);
    for (size_t row = 0; row < along->length; row++) {
        if (along->labels)
            print_heading(along->labels[row], "", "", file);
        else
            fprintf(file, "%.12g", along->values[row]);
        for (const Section *section = series.items; section < series.items + series.count;
             section++)
            for (size_t k = row; k < section->count; k += along->length)
                fprintf(file, isnan(section->values[k]) ? "," : ",%.8g", section->values[k]);
        fputc('\n', file);
    }
    return export_close(export->path, file);
}
