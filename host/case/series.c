#include "case/series.h"

#include <math.h>
#include <string.h>

#include "case/table_text.h"

bool series_find_time(const Table *table, size_t *column) {
    if (!table_find(table,
                    ALIASES("time", "t", "seconds", "sec", "elapsed", "date time", "date/time",
                            "timestamp", "time utc", "utc", "valid", "date", "time min", "zeit",
                            "temps", "tiempo", "tijd", "\u65f6\u95f4", "\u6642\u9593",
                            "\u6642\u523b"),
                    column))
        return false;
    while (table->columns[*column].repeats_time)
        --*column;
    return true;
}

// Other than by position. A period has a unit of time too, so there must be only one.
static bool find_evident_time(const Table *table, size_t *column) {
    if (series_find_time(table, column))
        return true;
    size_t count = 0;
    for (size_t k = 0; k < table->column_count; k++) {
        const char *cell = table_cell(table, 0, k);
        if (cell_holds_date(cell) || cell_holds_clock(cell))
            return *column = k, true;
        if (table_unit_like(table, k, "s"))
            *column = k, count++;
    }
    return count == 1;
}

// Whether its numbers go up from each row to the next; by exactly 1, if they are to be `counting`.
static bool increases(const Table *table, size_t column, bool counting) {
    double last = NAN, number = NAN;
    for (size_t row = 0; row < table->row_count; row++, last = number)
        if (!text_to_number(table_cell(table, row, column), &number) ||
            (counting ? number != (row ? last + 1 : (double)(number != 0)) : number <= last))
            return false;
    return true;
}

// Data frames write their rows' numbers first.
static bool starts_with_index(const Table *table) {
    size_t found = 0;
    return table->column_count > 2 && *table->columns[1].name &&
           (!*table->columns[0].name ||
            (table_find(table, ALIASES("index", "row", "no", "no.", "id"), &found) &&
             found == 0)) &&
           increases(table, 0, true);
}

size_t series_time_column(const Table *table) {
    size_t column = 0;
    return find_evident_time(table, &column) ? column : starts_with_index(table);
}

// `values` is a column that is known to hold something else.
static Status require_time(const Table *table, size_t values, size_t *column) {
    if (find_evident_time(table, column))
        return OK;
    *column = series_time_column(table);
    bool is_sure = increases(table, *column, false) && !increases(table, *column, true);
    for (size_t k = *column + 1; !is_sure && k < table->column_count; k++)
        if (k != values && table->row_count > 2 && increases(table, k, false) &&
            !(k > *column + 1 && increases(table, *column, false)))
            return BAD_INPUT("%s: the time could be %s or %s. Beside \"file\", name it as in "
                             "\"columns: {time: %zu}\"",
                             table->path, table_label(table, *column).text,
                             table_label(table, k).text, k + 1);
    return OK;
}

void series_take_time(const Table *table, size_t *column) {
    if (find_evident_time(table, column))
        return;
    *column = series_time_column(table);
    if (*table->columns[*column].name)
        warning("%s: no column is called \"time\", so %s is taken as the time in seconds. Beside "
                "\"file\", name it as in \"columns: {time: %zu}\"",
                table->path, table_label(table, *column).text, *column + 1);
}

// A column of remarks, or an empty one.
static bool holds_no_values(const Table *table, size_t column) {
    for (size_t row = 0; row < table->row_count; row++)
        if (cell_looks_like_value(table_cell(table, row, column)))
            return false;
    return true;
}

bool series_lone_column(const Table *table, size_t *column) {
    size_t time = series_time_column(table), count = 0;
    *column = time;
    for (int named = 1; named >= 0 && count == 0; named--)
        for (size_t k = starts_with_index(table); k < table->column_count; k++)
            if (k != time && !table->columns[k].repeats_time &&
                (named ? table->columns[k].given != NULL : !holds_no_values(table, k)))
                *column = k, count++;
    return count == 1;
}

static Status choose_column(const Table *table, const char *name, size_t *column) {
    if (name)
        return table_require(table, name, column);
    if (table->layout && !series_lone_column(table, column) &&
        table_find(table, ALIASES("level", "eta", "height"), column))
        return OK;
    if (!series_lone_column(table, column))
        return BAD_INPUT("%s: there %s", table->path,
                         *column == series_time_column(table)
                             ? "must be a column of times and one of values"
                             : "are several columns of values: choose one with \"column\"");
    return OK;
}

// As a buoy's latest records do.
static bool runs_backwards(const double *times, size_t count) {
    for (size_t row = 1; row < count; row++)
        if (times[row] > times[row - 1])
            return false;
    return times[count - 1] < times[0];
}

Status series_read(Arena *arena, const char *path, const TableFormat *format,
                   const char *column_name, const char *unit, Series *series) {
    Table table;
    size_t column = 0, time_column = 0, gaps = 0, first_gap = 0;
    double *times = NULL, *values = NULL;
    bool dated = false;
    *series = (Series){0};
    TRY(table_read_as(arena, path, format, &table));
    TRY(choose_column(&table, column_name, &column));
    TRY(require_time(&table, column, &time_column));
    series_take_time(&table, &time_column);
    if (table.layout && strcmp(table.layout, "CO-OPS") == 0 && !table.columns[column].unit)
        warning("%s: CO-OPS does not state its units, so they are taken as metric. If you asked "
                "for English units, give the column's \"unit\" under \"columns\"",
                path);
    TRY(table_times(arena, &table, time_column, &times, &dated));
    table_drop_gap_marks(&table, column);
    TRY(table_numbers(arena, &table, column, unit, &values));
    table_account(&table);
    TRY_ALLOCATE(arena, series->at, table.row_count);
    TRY_ALLOCATE(arena, series->values, table.row_count);
    bool reverses = dated && runs_backwards(times, table.row_count);
    double epoch = dated ? NAN : 0;
    for (size_t k = 0; k < table.row_count; k++) {
        size_t row = reverses ? table.row_count - 1 - k : k;
        epoch = isnan(epoch) ? times[row] : epoch;
        double time = times[row] - epoch, value = values[row];
        if (isnan(time) || isnan(value)) {
            first_gap = gaps++ ? first_gap : table.lines[row];
            continue;
        }
        size_t kept = series->count;
        if (kept > 0 && time < series->at[kept - 1])
            return BAD_INPUT("%s:%zu: time goes back from %g s to %g s", path, table.lines[row],
                             series->at[kept - 1], time);
        if (kept > 0 && time == series->at[kept - 1])
            kept--; // buoys repeat a time when they change their rate: the later value stands
        series->at[kept] = time;
        series->values[kept] = value;
        series->count = kept + 1;
    }
    if (series->count < 2)
        return BAD_INPUT("%s: a series needs values at two times or more", path);
    if (gaps > 0)
        warning("%s:%zu: a value is missing, so the row is left out (%zu in all)", path, first_gap,
                gaps);
    return OK;
}

void series_warn_of_rates(const char *path, const double *times, size_t count, double duration,
                          bool ends_above_zero) {
    double last = times[count - 1], step = count > 1 ? last - times[count - 2] : INFINITY;
    if (times[0] > 0 && times[0] >= duration)
        warning("%s begins at t = %g s, after the run ends, so none of it is used", path, times[0]);
    else if (ends_above_zero && last + step < duration)
        warning("%s ends at t = %g s; its last rate holds from then on", path, last);
}

double series_value(const Series *series, double at) {
    size_t low = 0, high = series->count - 1;
    if (at <= series->at[low] || at >= series->at[high])
        return series->values[at <= series->at[low] ? low : high];
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        *(series->at[middle] <= at ? &low : &high) = middle;
    }
    double share = (at - series->at[low]) / (series->at[high] - series->at[low]);
    return series->values[low] + share * (series->values[high] - series->values[low]);
}
