#include "air/weather/time_axis.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#include "case/calendar.h"
#include "case/units.h"

static const double day = 86400;

// NCEP's reanalysis counts from "1-1-1".
static Status parse_epoch(const char *text, double *epoch) {
    char padded[96];
    text += strspn(text, " ");
    size_t digits = strspn(text, "0123456789");
    snprintf(padded, sizeof padded, "%.*s%.80s",
             digits == 1 && text[1] == '-' && *text <= '1' ? 3 : 0, "000", text);
    return calendar_parse(padded, epoch);
}

// How many days later a date of the Julian calendar is than the Gregorian one of the same name.
static int julian_lag(Date date) {
    int year = date.year - (date.month < 3);
    return year / 100 - year / 400 - 2;
}

Status time_axis_parse(const char *units, const char *calendar, TimeAxis *axis) {
    const char *since = strstr(units, " since ");
    char step[32];
    Conversion seconds;
    if (!since)
        return BAD_INPUT("\"%.60s\" is no unit of a time axis", units);
    snprintf(step, sizeof step, "%.*s", (int)(since - units), units);
    TRY(units_conversion(step, "s", &seconds));
    if (seconds.scale > 7 * day)
        return BAD_INPUT("its times are in %s, which have no fixed length", step);
    *axis = (TimeAxis){.step = seconds.scale,
                       .lacks_leap_days = strcasecmp(calendar, "noleap") == 0 ||
                                          strcasecmp(calendar, "365_day") == 0};
    TRY(parse_epoch(since + strlen(" since "), &axis->epoch));
    Date epoch = calendar_date(axis->epoch);
    if (!*calendar || strcasecmp(calendar, "standard") == 0 ||
        strcasecmp(calendar, "gregorian") == 0)
        axis->epoch += epoch.year < 1582 ? julian_lag(epoch) * day : 0;
    else if (!axis->lacks_leap_days && strcasecmp(calendar, "proleptic_gregorian") != 0)
        return BAD_INPUT("the dates of its calendar \"%.40s\" are not real ones; change it with "
                         "\"cdo setcalendar,standard\"",
                         calendar);
    return OK;
}

// Without leap days, the time is placed in a common year and then given its own year.
double time_axis_at(const TimeAxis *axis, double count) {
    const double year = 365 * day;
    if (!axis->lacks_leap_days)
        return round(axis->epoch + count * axis->step);
    Date date = calendar_date(axis->epoch);
    double first_year = date.year, time = NAN;
    date.year = 1970;
    if (!calendar_time(date, &time))
        return NAN;
    time = round(time + count * axis->step);
    double years = floor(time / year);
    if (!(fabs(years) < 1e4))
        return NAN;
    date = calendar_date(time - years * year);
    date.year = (int)(first_year + years);
    return calendar_time(date, &time) ? time : NAN;
}
