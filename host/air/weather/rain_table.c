#include "air/weather/rain_table.h"

#include <string.h>

#include "air/weather/rain_sums.h"
#include "air/weather/station_columns.h"
#include "base/text.h"

// Each depth fell since the row before.
static Status depths_to_rates(const Table *table, Series *rain) {
    double step = rain->count > 1 ? rain->at[1] - rain->at[0] : WEATHER_HOUR;
    for (size_t row = 1; row < rain->count; row++)
        if (fabs(rain->at[row] - rain->at[row - 1] - step) > 1e-3 * step)
            return BAD_INPUT("%s:%zu: depths of rain need rows at even steps; otherwise give "
                             "rates, as in \"rain (mm/h)\"",
                             table->path, table->lines[row]);
    size_t rises = 0, falls = 0;
    for (size_t row = 1; row < rain->count; row++) {
        rises += rain->values[row] > rain->values[row - 1];
        falls += rain->values[row] < rain->values[row - 1];
    }
    rain_warn_of_total(table->path, rises, falls);
    for (size_t row = 0; row < rain->count; row++)
        rain->at[row] -= step, rain->values[row] *= WEATHER_HOUR / step;
    return OK;
}

static Status fill_gaps(const Table *table, double *values) {
    size_t gaps = 0, first = 0;
    for (size_t row = 0; row < table->row_count; row++)
        if (isnan(values[row]))
            values[row] = 0, first = gaps++ ? first : row;
    if (gaps == table->row_count)
        return BAD_INPUT("%s: every row lacks its rain", table->path);
    if (gaps > 0)
        warning("%s:%zu: the rain is missing, and is taken as none (%zu rows in all)", table->path,
                table->lines[first], gaps);
    return OK;
}

static void warn_of_other_name(const Table *table, size_t column, const char *unit) {
    const char *name = table->columns[column].name;
    if (*name && !table_unit_like(table, column, unit) &&
        !text_mentions(name, ALIASES("rain", "precip", "prcp", "rate", "intensity", "value")))
        warning("%s: %s is taken as the rain, in mm/h, since it is the only column of values",
                table->path, table_label(table, column).text);
}

Status rain_table_read(Arena *arena, const struct WeatherRainSettings *given, WeatherPeriod period,
                       Series *rain) {
    const char *path = given->file;
    Table table;
    size_t column = 0, time = 0;
    bool dated = false;
    TRY(table_read_as(arena, path, &given->format, &table));
    series_take_time(&table, &time);
    if (!series_lone_column(&table, &column) &&
        !table_find(&table, ALIASES("rain", "rain rate", "precipitation"), &column))
        return table_require(&table, "rain", &column);
    table.columns[column].unit = weather_unit(table.columns[column].unit);
    bool is_depth = table_unit_like(&table, column, "mm") != NULL;
    const char *unit = is_depth ? "mm" : "mm/h";
    table_use(&table, column, is_depth ? "rain, summed since the row before" : "rain");
    table_drop_marks_beyond(&table, column, unit, 0, STATION_MOST_RAIN);
    TRY(table_numbers(arena, &table, column, unit, &rain->values));
    TRY(fill_gaps(&table, rain->values));
    warn_of_other_name(&table, column, unit);
    TRY(table_times(arena, &table, time, &rain->at, &dated));
    table_account(&table);
    if (dated && isnan(period.start))
        return BAD_INPUT("%s:%zu: a date needs time.start", path, table.lines[0]);
    if (dated) {
        table_warn_of_zone(&table, time, "write the zone in each time, as in 2018-06-21T15:00+02");
        // Rows at uneven steps mark changes of the rate.
        if (!table_unit_like(&table, column, unit) && table.row_count > 2 &&
            rain->at[2] - rain->at[1] == rain->at[1] - rain->at[0])
            rain_warn_of_no_unit(&table, column, rain->at[1] - rain->at[0]);
    }
    double start = dated ? period.start : 0;
    if (dated && !isnan(table.stated.utc_offset) && !strchr(table_cell(&table, 0, time), 'Z'))
        start += table.stated.utc_offset;
    for (size_t row = 0; row < table.row_count; row++) {
        rain->at[row] -= start;
        if (!(rain->values[row] >= 0 && rain->values[row] <= 2000))
            return BAD_INPUT("%s:%zu: rain must be from 0 to 2000 mm/h", path, table.lines[row]);
        if (!(rain->at[row] > (row ? rain->at[row - 1] : -INFINITY)))
            return BAD_INPUT("%s:%zu: times must increase", path, table.lines[row]);
    }
    rain->count = table.row_count;
    if (is_depth)
        TRY(depths_to_rates(&table, rain));
    series_warn_of_rates(path, rain->at, rain->count, period.duration,
                         (dated || is_depth) && rain->values[rain->count - 1] > 0);
    return OK;
}
