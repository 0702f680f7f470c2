#include "case/series.h"

#include <math.h>

#include "case/table_text.h"

bool series_find_time(const Table *table, size_t *column) {
    if (!table_find(table,
                    ALIASES("time", "t", "seconds", "sec", "elapsed", "date time", "date/time",
                            "timestamp", "time utc", "utc", "valid", "date", "time min"),
                    column))
        return false;
    while (table->columns[*column].repeats_time)
        --*column;
    return true;
}

size_t series_time_column(const Table *table) {
    size_t column = 0;
    return series_find_time(table, &column) ? column : 0;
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
    for (size_t k = 0; k < table->column_count; k++)
        if (k != time && !table->columns[k].repeats_time && !holds_no_values(table, k))
            *column = k, count++;
    return count == 1;
}

static Status choose_column(const Table *table, const char *name, size_t *column) {
    if (name)
        return table_require(table, name, column);
    if (!series_lone_column(table, column))
        return BAD_INPUT("%s: there %s", table->path,
                         *column == series_time_column(table)
                             ? "must be a column of times and one of values"
                             : "are several columns of values: choose one with \"column\"");
    return OK;
}

Status series_read(Arena *arena, const char *path, const char *column_name, const char *unit,
                   Series *series) {
    Table table;
    size_t column = 0;
    bool dated = false;
    *series = (Series){0};
    TRY(table_read(arena, path, &table));
    TRY(choose_column(&table, column_name, &column));
    TRY(table_times(arena, &table, series_time_column(&table), &series->at, &dated));
    double epoch = dated ? NAN : 0;
    size_t gaps = 0, first_gap = 0;
    TRY(table_numbers(arena, &table, column, unit, &series->values));
    for (size_t row = 0; row < table.row_count; row++) {
        epoch = isnan(epoch) ? series->at[row] : epoch;
        double time = series->at[row] - epoch, value = series->values[row];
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
