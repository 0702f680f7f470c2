#include <math.h>
#include <string.h>

#include "output/observed.h"
#include "report/figures.h"

enum { LEAST, MEAN, GREATEST, TIME_OF_GREATEST, LAST, SUMMARY_COLUMNS };

static Status begin_summaries(Arena *arena, const Coordinate *time, ReportTable *table) {
    static const char *const names[] = {"least", "mean", "greatest", "time_of_greatest", "last"};
    for (size_t k = table->column_count; k < SUMMARY_COLUMNS; k++)
        TRY(report_add_column(
            arena, table,
            (ReportColumn){names[k], k == TIME_OF_GREATEST ? report_time_units(time) : NULL}));
    return OK;
}

// The mean is that of the records that have a value.
static void summarise(const double *values, const Coordinate *time, double *summary) {
    double sum = 0, count = 0;
    for (size_t k = 0; k < time->length; k++) {
        if (isnan(values[k]))
            continue;
        if (!(values[k] <= summary[GREATEST]))
            summary[GREATEST] = values[k], summary[TIME_OF_GREATEST] = time->values[k];
        summary[LEAST] = fmin(summary[LEAST], values[k]);
        sum += values[k], count++;
    }
    summary[MEAN] = sum / count;
    summary[LAST] = values[time->length - 1];
}

static Status add_summaries(Arena *arena, const Section *section, ReportTable *table) {
    const Coordinate *time = &section->axes[section->rank - 1];
    TRY(begin_summaries(arena, time, table));
    for (size_t line = 0; line < section->count / time->length; line++) {
        ReportRow row = {section->name, .units = section->units};
        double *summary = NULL;
        if (section->rank == 2)
            row.name = section->axes[0].labels[line], row.part = observed_quantity(section->name);
        TRY(report_add_row(arena, table, row, &summary));
        summarise(section->values + line * time->length, time, summary);
    }
    return OK;
}

static Status add_values(Arena *arena, const Section *section, ReportTable *table) {
    if (table->column_count == 0)
        TRY(report_add_column(arena, table, (ReportColumn){"value", NULL}));
    for (size_t k = 0; k < section->count; k++) {
        double *value = NULL;
        TRY(report_add_row(arena, table,
                           (ReportRow){section->axes[0].labels[k], observed_quantity(section->name),
                                       .units = section->units},
                           &value));
        *value = section->values[k];
    }
    return OK;
}

// The water models record only the components.
static Status add_water_speed(const Dataset *dataset, ReportTable *table) {
    static const char *const components[] = {"probe_u", "probe_v", "probe_w"};
    Section speed = {0}, component;
    for (size_t a = 0; a < COUNT_OF(components) && dataset_has(dataset, "probe_depth"); a++) {
        if (!dataset_has(dataset, components[a]))
            continue;
        TRY(dataset_read(dataset, components[a], NULL, 0, &component));
        for (size_t k = 0; k < component.count; k++)
            component.values[k] = hypot(component.values[k], k < speed.count ? speed.values[k] : 0);
        speed = component;
    }
    speed.name = "speed";
    return speed.rank == 2 && speed.axes[0].labels ? add_summaries(dataset->arena, &speed, table)
                                                   : OK;
}

static bool is_place(const char *variable) {
    static const char *const places[] = {"probe_x",      "probe_y",   "probe_z",
                                         "probe_height", "probe_lon", "probe_lat"};
    for (size_t k = 0; k < COUNT_OF(places); k++)
        if (strcmp(variable, places[k]) == 0)
            return true;
    return false;
}

Status report_series(Report *report) {
    const Dataset *dataset = &report->dataset;
    ReportTable probes = {"probes", "Probes", "variable", .ranked_by = GREATEST};
    ReportTable ranked = {"ranked", "Ranked values and means over the run, at probes", "variable",
                          .ranked_by = 0};
    ReportTable series = {"series", "Other series", .ranked_by = -1};
    const char *name = NULL;
    for (int cursor = 0; (name = dataset_next_variable(dataset, &cursor));) {
        const char *time = dataset_axis_of_kind(dataset, name, "time");
        bool at_probes = dataset_has_axis(dataset, name, "probe");
        Section section;
        if (dataset_rank(dataset, name) != (time != NULL) + at_probes || !(time || at_probes) ||
            is_place(name) || !report_has_extremes(dataset, name) ||
            (time && !report_has_records(dataset, time)))
            continue;
        TRY(dataset_read(dataset, name, NULL, 0, &section));
        if (at_probes && !section.axes[0].labels)
            continue;
        TRY(time ? add_summaries(dataset->arena, &section, at_probes ? &probes : &series)
                 : add_values(dataset->arena, &section, &ranked));
    }
    if (probes.row_count > 0)
        TRY(add_water_speed(dataset, &probes));
    TRY(report_add_table(report, &ranked));
    TRY(report_add_table(report, &probes));
    return report_add_table(report, &series);
}
