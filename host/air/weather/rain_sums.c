#include "air/weather/rain_sums.h"

#include <stdlib.h>
#include <string.h>

enum { MINUTES = 60, USUAL_ROUTINE_MINUTE = 54 };

// To the last report before this time, or with a `way` of 1 to the first after it; else infinite.
static double step_from(const WeatherStation *station, size_t k, int way) {
    double time = station->reports[k].time;
    while (k < station->report_count && station->reports[k].time == time)
        k += (size_t)way;
    return k < station->report_count ? fabs(station->reports[k].time - time) : INFINITY;
}

// A depth fell since the row before, unless rows are missing there: a step counts if a step beside
// it is the same, and else the last that did count holds.
static void divide_by_periods(WeatherStation *station) {
    double period = INFINITY, earlier = INFINITY;
    size_t uneven = 0;
    for (size_t k = 0; k < station->report_count; k++) {
        double step = step_from(station, k, -1);
        if (isfinite(step) && step == step_from(station, k, 1) && !isfinite(period))
            period = step;
    }
    period = isfinite(period) ? period : step_from(station, 0, 1);
    period = isfinite(period) ? period : WEATHER_HOUR;
    for (size_t k = 0; k < station->report_count; k++) {
        WeatherReport *report = &station->reports[k];
        double step = step_from(station, k, -1);
        if (isfinite(step) && (step == earlier || step == step_from(station, k, 1)))
            period = step;
        earlier = step;
        if (report->rain != RAIN_SINCE_LAST_ROW)
            continue;
        uneven += step < period && report->values[WEATHER_RAIN] > 0;
        report->values[WEATHER_RAIN] *= WEATHER_HOUR / period;
    }
    if (uneven > 0)
        warning("%s: its rain is a depth, but %zu rows come sooner than the others; each is taken "
                "to hold a whole period's. Give a rate, as in \"rain (mm/h)\"",
                station->path, uneven);
}

static int minute_of(double time) {
    return (int)floor((time - WEATHER_HOUR * floor(time / WEATHER_HOUR)) / 60) % MINUTES;
}

// The sum starts anew after the routine report, so that is where it falls. Without rain, the
// routine minute is the commonest.
static int routine_minute(const WeatherStation *station) {
    size_t falls[MINUTES] = {0}, counts[MINUTES] = {0};
    for (size_t k = 0; k < station->report_count; k++) {
        const WeatherReport *report = &station->reports[k];
        if (isnan(report->values[WEATHER_RAIN]))
            continue;
        counts[minute_of(report->time)]++;
        falls[minute_of(report->time)] +=
            k + 1 < station->report_count &&
            report[1].values[WEATHER_RAIN] < report->values[WEATHER_RAIN];
    }
    int best = USUAL_ROUTINE_MINUTE;
    for (int k = 0; k < MINUTES; k++) { // outwards from the usual, which settles ties
        int minute = (USUAL_ROUTINE_MINUTE + MINUTES + (k % 2 ? -(k + 1) / 2 : k / 2)) % MINUTES;
        if (falls[minute] != falls[best] ? falls[minute] > falls[best]
                                         : counts[minute] > counts[best])
            best = minute;
    }
    return best;
}

// A METAR gives the depth since the last routine report, and so does each special between two.
static void difference_running_sums(WeatherStation *station) {
    double offset = 60.0 * routine_minute(station);
    double time = -INFINITY, sum = 0, from = 0, before = 0;
    for (size_t k = 0; k < station->report_count; k++) {
        WeatherReport *report = &station->reports[k];
        double *rain = &report->values[WEATHER_RAIN];
        if (report->rain != RAIN_SINCE_ROUTINE_REPORT || isnan(*rain))
            continue;
        if (report->time != time) {
            double minute = 60 * floor(report->time / 60);
            double routine = offset + WEATHER_HOUR * (ceil((minute - offset) / WEATHER_HOUR) - 1);
            bool goes_on = time >= routine + 60 && *rain >= sum;
            from = goes_on ? time : routine, before = goes_on ? sum : 0;
        }
        time = report->time, sum = *rain;
        *rain = fmax(sum - before, 0) * (WEATHER_HOUR / (time - from));
    }
}

// Rain rises and falls about equally often; a total falls only when it is set back.
void rain_warn_of_total(const char *path, size_t rises, size_t falls) {
    if (rises > 2 && rises > 4 * falls)
        warning("%s: its rain keeps rising, as a running total does, but each row is taken to hold "
                "only what fell since the row before",
                path);
}

static void warn_of_totals(const WeatherStation *station) {
    size_t rises = 0, falls = 0;
    for (size_t k = 1; k < station->report_count; k++) {
        const WeatherReport *report = &station->reports[k];
        double change = report->values[WEATHER_RAIN] - report[-1].values[WEATHER_RAIN];
        if (report->rain == RAIN_SINCE_LAST_ROW)
            rises += change > 0, falls += change < 0;
    }
    rain_warn_of_total(station->path, rises, falls);
}

void rain_sums_to_rates(WeatherStation *station) {
    if (station->steady)
        return; // the depth is that of an hour
    warn_of_totals(station);
    divide_by_periods(station);
    difference_running_sums(station);
}

void rain_warn_of_no_unit(const Table *table, size_t column, double step) {
    const TableColumn *rain = &table->columns[column];
    if (rain->use.high > 0 && step > 0 && step != WEATHER_HOUR && !strcasestr(rain->name, "rate"))
        warning("%s: %s has no unit, so it is taken as mm/h. If it is the sum of each %g minutes, "
                "head it \"rain (mm)\"",
                table->path, table_label(table, column).text, step / 60);
}
