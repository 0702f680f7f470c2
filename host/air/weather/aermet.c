#include "air/weather/aermet.h"

#include <string.h>

#include "air/weather/fixed_columns.h"
#include "base/input_limits.h"
#include "case/calendar.h"

enum {
    SURFACE_HOUR = 4,
    USTAR = 6,
    WSTAR,
    LAPSE_ALOFT,
    CONVECTIVE_HEIGHT,
    MECHANICAL_HEIGHT,
    OBUKHOV,
    Z0,
    SPEED = 15,
    DIRECTION,
    WIND_HEIGHT,
    KELVIN,
    SURFACE_COLUMNS = 20, // old files end here
    RAIN_RATE = 21,
    MOST_COLUMNS
};
enum {
    LEVEL_HOUR = 3,
    LEVEL_HEIGHT,
    LEVEL_DIRECTION = 6,
    LEVEL_SPEED,
    LEVEL_SPREAD = 9,
    LEVEL_COLUMNS
};
static const double longest_break = 366 * 24 * WEATHER_HOUR;

// Reads the numbers that a line starts with; the rest are NaN.
static Status read_numbers(const char *line, int fewest, double numbers[MOST_COLUMNS]) {
    for (int k = 0; k < MOST_COLUMNS; k++) {
        line = line ? text_scan_number(line + strspn(line, " \t,"), &numbers[k]) : NULL;
        if (!line && k < fewest)
            return BAD_INPUT("expected at least %d numbers, as AERMET writes, but found %d", fewest,
                             k);
        if (!line)
            numbers[k] = NAN;
    }
    return OK;
}

static Status read_time(const double *numbers, double hour, double *time) {
    double year = numbers[0] + (numbers[0] < 50 ? 2000 : numbers[0] < 100 ? 1900 : 0);
    if (fabs(year) + fabs(numbers[1]) + fabs(numbers[2]) + fabs(hour) > 1e5 ||
        !calendar_time((Date){(int)year, (int)numbers[1], (int)numbers[2], .hour = (int)hour},
                       time))
        return BAD_INPUT("there is no hour %g of %g-%g-%g", hour, year, numbers[1], numbers[2]);
    return OK;
}

static double within(double value, double low, double high) {
    return value >= low && value <= high ? value : NAN;
}

// An hour is missing if it lacks something that dispersion needs. A calm has only its wind.
static Status read_hour(const double *numbers, AermetHour *hour) {
    *hour = (AermetHour){report_blank(NAN, within(numbers[WIND_HEIGHT], 0.01, 2e4)), false};
    double *values = hour->report.values;
    TRY(read_time(numbers, numbers[SURFACE_HOUR], &hour->report.time));
    TRY(report_set_wind(&hour->report, within(numbers[SPEED], 0, 89.9),
                        within(numbers[DIRECTION], 0, 360)));
    values[WEATHER_TEMPERATURE] = within(numbers[KELVIN], 170, 340);
    values[WEATHER_ROUGHNESS] = within(numbers[Z0], 1e-6, 10);
    values[WEATHER_RAIN] = fmax(within(numbers[RAIN_RATE], 0, 900), 0);
    if (numbers[SPEED] == 0) {
        values[WEATHER_FRICTION_VELOCITY] = values[WEATHER_CONVECTIVE_VELOCITY] = 0;
        return OK;
    }
    bool unstable = numbers[OBUKHOV] < 0;
    double mechanical = within(numbers[MECHANICAL_HEIGHT], 0, 9e4);
    double convective = unstable ? within(numbers[CONVECTIVE_HEIGHT], 0, 9e4) : 0;
    double length = within(numbers[OBUKHOV], -99990, INFINITY);
    values[WEATHER_INVERSE_OBUKHOV] = copysign(1 / fmax(fabs(length), 1), length);
    values[WEATHER_FRICTION_VELOCITY] = within(numbers[USTAR], 0, 8.99);
    values[WEATHER_CONVECTIVE_VELOCITY] = unstable ? within(numbers[WSTAR], 0, 20) : 0;
    values[WEATHER_MIXING_HEIGHT] = fmax(fmax(mechanical, convective), 1);
    values[WEATHER_GRADIENT_ALOFT] = within(numbers[LAPSE_ALOFT], 0, 1);
    hour->missing = isnan(values[WEATHER_EAST] + values[WEATHER_TEMPERATURE] + length +
                          values[WEATHER_FRICTION_VELOCITY] + values[WEATHER_CONVECTIVE_VELOCITY] +
                          mechanical + convective + hour->report.height);
    return OK;
}

static Status add_hour(Arena *arena, const char *line, Aermet *aermet) {
    double numbers[MOST_COLUMNS];
    AermetHour hour;
    TRY(read_numbers(line, SURFACE_COLUMNS, numbers));
    TRY(read_hour(numbers, &hour));
    double last = aermet->count ? aermet->hours[aermet->count - 1].report.time
                                : hour.report.time - WEATHER_HOUR;
    if (hour.report.time <= last || hour.report.time > last + longest_break)
        return BAD_INPUT("the hour ending %s does not follow that ending %s",
                         calendar_text(hour.report.time).text, calendar_text(last).text);
    if (aermet->count > MOST_WEATHER_YEARS * 366 * 24)
        return BAD_INPUT("the file spans more than the limit of %d years", MOST_WEATHER_YEARS);
    for (int skipped = 1; last + skipped * WEATHER_HOUR < hour.report.time; skipped++)
        TRY_APPEND(arena, aermet->hours, aermet->count,
                   ((AermetHour){report_blank(last + skipped * WEATHER_HOUR, NAN), true}));
    TRY_APPEND(arena, aermet->hours, aermet->count, hour);
    return OK;
}

// Missing hours, and what a calm lacks, come from the last hour before; at the start, the first.
static Status fill_hours(const char *path, Aermet *aermet) {
    size_t first = 0;
    while (first < aermet->count && aermet->hours[first].missing)
        first++;
    if (first == aermet->count)
        return BAD_INPUT("%s: %s", path,
                         first ? "every hour is missing" : "there are no hours in it");
    const WeatherReport *good = &aermet->hours[first].report;
    for (AermetHour *hour = aermet->hours; hour < aermet->hours + aermet->count; hour++) {
        WeatherReport *report = &hour->report;
        for (int q = 0; q < WEATHER_QUANTITY_COUNT; q++)
            if (hour->missing || (isnan(report->values[q]) && q != WEATHER_GRADIENT_ALOFT))
                report->values[q] = good->values[q];
        if (hour->missing || isnan(report->height))
            report->height = isnan(good->height) ? 10 : good->height;
        good = report;
    }
    return OK;
}

static Status read_surface(Arena *arena, Arena *scratch, const char *path, Aermet *aermet) {
    char *text = NULL;
    TRY(text_read_file(scratch, path, &text));
    for (size_t number = 1; text; number++) {
        const char *line = text_trim(strsep(&text, "\n"));
        double lat = NAN;
        const char *rest = text_scan_number(line, &lat);
        // Files of several years are joined with their headers left in.
        if (strstr(line, "UA_ID") || (rest && (*rest == 'N' || *rest == 'S')))
            aermet->lat = rest ? within(*rest == 'S' ? -lat : lat, -90, 90) : NAN;
        else if (*line)
            TRY_ON_LINE(path, number, add_hour(arena, line, aermet));
    }
    return fill_hours(path, aermet);
}

static Status add_level(const char *line, Aermet *aermet, StationNetwork *tower) {
    double numbers[MOST_COLUMNS];
    TRY(read_numbers(line, LEVEL_COLUMNS, numbers));
    WeatherReport report = report_blank(NAN, numbers[LEVEL_HEIGHT]);
    TRY(read_time(numbers, numbers[LEVEL_HOUR], &report.time));
    TRY(report_set_wind(&report, within(numbers[LEVEL_SPEED], 0.001, 89.9),
                        within(numbers[LEVEL_DIRECTION], 0, 360)));
    double index = (report.time - aermet->hours[0].report.time) / WEATHER_HOUR;
    if (index < 0 || index >= (double)aermet->count || !(report.height > 0))
        return OK;
    WeatherReport *surface = &aermet->hours[(size_t)index].report;
    if (report.height == surface->height)
        surface->values[WEATHER_SIGMA_THETA] =
            within(numbers[LEVEL_SPREAD], 0, 98.9) * WEATHER_DEGREE;
    return stations_add(tower, (StationSite){"tower", NAN, NAN, NAN, NAN}, report);
}

static Status read_profile(Arena *scratch, const char *path, Aermet *aermet,
                           StationNetwork *tower) {
    char *text = NULL;
    TRY(text_read_file(scratch, path, &text));
    for (size_t number = 1; text; number++) {
        const char *line = text_trim(strsep(&text, "\n"));
        if (*line)
            TRY_ON_LINE(path, number, add_level(line, aermet, tower));
    }
    if (tower->count == 0)
        return BAD_INPUT("%s: it has none of the hours of the surface file", path);
    tower->stations[0].path = path;
    return stations_finish(tower);
}

Status aermet_read(Arena *arena, const AermetSettings *settings, Aermet *aermet,
                   StationNetwork *tower) {
    Arena scratch = {0};
    *aermet = (Aermet){.lat = NAN};
    Status status = read_surface(arena, &scratch, settings->surface, aermet);
    if (status == OK && settings->profile)
        status = read_profile(&scratch, settings->profile, aermet, tower);
    arena_release(&scratch);
    return status;
}
