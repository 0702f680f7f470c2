#include <math.h>
#include <string.h>

#include "report/figures.h"

enum { LEAST, GREATEST, FIRST_PLACE };
static const char *const places[] = {"x", "y", "z", "height", "time"}; // of the greatest
enum { COLUMNS = FIRST_PLACE + COUNT_OF(places), TIME = COLUMNS - 1 };

typedef struct {
    const char *variable;
    const char *axes[COUNT_OF(places)]; // NULL for those that it lacks
    double *figures;
} Search;

static void note_greatest(const Search *search, const Section *band, size_t index) {
    search->figures[GREATEST] = band->values[index];
    for (int a = band->rank; a-- > 0; index /= band->axes[a].length)
        for (size_t k = 0; k < COUNT_OF(places); k++)
            if (search->axes[k] && strcmp(search->axes[k], band->axes[a].name) == 0)
                search->figures[FIRST_PLACE + k] =
                    band->axes[a].values[index % band->axes[a].length];
}

// A field is read a band at a time, each in its own arena, since it may be larger than memory.
static Status search_band(Dataset dataset, const Search *search, DatasetCut record, size_t first,
                          size_t *rows) {
    Arena arena = {0};
    Section band;
    dataset.arena = &arena;
    Status status = dataset_read_rows(&dataset, search->variable, &record, record.axis != NULL,
                                      first, *rows, &band);
    for (size_t k = 0; status == OK && k < band.count; k++) {
        double value = band.values[k];
        if (!isnan(value) && !(value <= search->figures[GREATEST])) {
            note_greatest(search, &band, k);
            search->figures[TIME] = record.at;
        }
        if (!isnan(value) && !(value >= search->figures[LEAST]))
            search->figures[LEAST] = value;
    }
    *rows = status == OK && band.rank > 0 ? band.axes[0].length : 0;
    arena_release(&arena);
    return status;
}

static Status search_record(const Dataset *dataset, const Search *search, DatasetCut record) {
    for (size_t first = 0, rows = REPORT_BAND_ROWS; rows == REPORT_BAND_ROWS; first += rows)
        TRY(search_band(*dataset, search, record, first, &rows));
    return OK;
}

// A gas starts from a guess, and so only its last record counts.
static Status search_records(const Report *report, const Search *search) {
    const char *axis = search->axes[TIME - FIRST_PLACE];
    Coordinate times;
    if (!axis)
        return search_record(&report->dataset, search, (DatasetCut){NULL, NAN});
    TRY(dataset_coordinate(&report->dataset, axis, &times));
    bool is_gas = strcmp(report->model, "dsmc") == 0 || strcmp(report->model, "lattice") == 0;
    for (size_t k = is_gas ? times.length - 1 : 0; k < times.length; k++)
        TRY(search_record(&report->dataset, search, (DatasetCut){axis, times.values[k]}));
    return OK;
}

// The water models keep their own extremes, which miss nothing between records.
static bool is_field(const Dataset *dataset, const Search *search) {
    const char *name = search->variable, *time = search->axes[TIME - FIRST_PLACE];
    if (!report_has_extremes(dataset, name) || dataset_has_axis(dataset, name, "probe"))
        return false;
    if (!time)
        return search->axes[0] || search->axes[1];
    return dataset_rank(dataset, name) > 1 && !dataset_has(dataset, "max_depth") &&
           report_has_records(dataset, time);
}

static Status name_columns(const Dataset *dataset, const Search *search, ReportTable *table) {
    for (size_t k = 0; k < COUNT_OF(places); k++) {
        Coordinate axis;
        if (!search->axes[k] || *table->columns[FIRST_PLACE + k].units)
            continue;
        TRY(dataset_coordinate(dataset, search->axes[k], &axis));
        table->columns[FIRST_PLACE + k].units = report_time_units(&axis);
    }
    return OK;
}

Status report_fields(Report *report) {
    const Dataset *dataset = &report->dataset;
    Arena *arena = dataset->arena;
    ReportTable table = {"fields", "Fields, with the place of the greatest", .ranked_by = -1};
    TRY(report_add_column(arena, &table, (ReportColumn){"least", NULL}));
    TRY(report_add_column(arena, &table, (ReportColumn){"greatest", NULL}));
    for (size_t k = 0; k < COUNT_OF(places); k++)
        TRY(report_add_column(arena, &table, (ReportColumn){places[k], ""}));
    Search search;
    for (int cursor = 0; (search.variable = dataset_next_variable(dataset, &cursor));) {
        for (size_t k = 0; k < COUNT_OF(places); k++)
            search.axes[k] = dataset_axis_of_kind(dataset, search.variable, places[k]);
        if (!is_field(dataset, &search))
            continue;
        ReportRow row = {search.variable, .units = dataset_text(dataset, search.variable, "units")};
        TRY(name_columns(dataset, &search, &table));
        TRY(report_add_row(arena, &table, row, &search.figures));
        TRY(search_records(report, &search));
    }
    return report_add_table(report, &table);
}
