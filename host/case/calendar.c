#include "case/calendar.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>
#include <time.h>

// Reads from `fewest` to `most` digits and moves past them.
static bool take_digits(const char **text, int fewest, int most, int *number) {
    int count = 0;
    for (*number = 0; count < most && isdigit((unsigned char)(*text)[count]); count++)
        *number = 10 * *number + ((*text)[count] - '0');
    *text += count;
    return count >= fewest;
}

static bool take_mark(const char **text, const char *marks) {
    bool found = **text && strchr(marks, **text);
    *text += found;
    return found;
}

static bool take_day(const char **text, Date *date) {
    if (!take_digits(text, 4, 4, &date->year))
        return false;
    if (!take_mark(text, "-/."))
        return take_digits(text, 2, 2, &date->month) && take_digits(text, 2, 2, &date->day);
    return take_digits(text, 1, 2, &date->month) && take_mark(text, "-/.") &&
           take_digits(text, 1, 2, &date->day);
}

static bool take_clock(const char **text, Date *date) {
    int whole = 0;
    if (!take_digits(text, 1, 2, &date->hour))
        return false;
    if ((take_mark(text, ":") || isdigit((unsigned char)**text)) &&
        !take_digits(text, 1, 2, &date->minute))
        return false;
    if ((take_mark(text, ":") || isdigit((unsigned char)**text)) &&
        !take_digits(text, 1, 2, &whole))
        return false;
    date->second = whole;
    if (take_mark(text, ".,"))
        for (int place = 1; isdigit((unsigned char)**text); ++*text)
            date->second += (**text - '0') * pow(10, -place++);
    return true;
}

// What is left must be a zone, or nothing.
static bool take_zone(const char *text, double *offset) {
    text += strspn(text, " ");
    if (strncasecmp(text, "UTC", 3) == 0 || strncasecmp(text, "GMT", 3) == 0)
        text += 3;
    else if (take_mark(&text, "Zz"))
        return !*text;
    if (!*text)
        return true;
    int sign = *text == '-' ? -1 : 1, hours = 0, minutes = 0;
    if (!take_mark(&text, "+-") || !take_digits(&text, 1, 2, &hours))
        return false;
    if ((take_mark(&text, ":") || *text) && !take_digits(&text, 2, 2, &minutes))
        return false;
    *offset = sign * (3600 * hours + 60 * minutes);
    return !*text && hours <= 14 && minutes < 60;
}

Status calendar_parse(const char *text, double *time) {
    Date date = {0};
    double offset = 0;
    const char *rest = text + strspn(text, " ");
    bool read = take_day(&rest, &date);
    if (read && (take_mark(&rest, "Tt _") || isdigit((unsigned char)*rest))) {
        rest += strspn(rest, " ");
        read = !isdigit((unsigned char)*rest) || take_clock(&rest, &date);
    }
    if (!read || !take_zone(rest, &offset))
        return BAD_INPUT("\"%.60s\" is not a time like 2018-06-21T03:00Z (year, month, day)", text);
    if (!calendar_time(date, time))
        return BAD_INPUT("there is no such time as \"%.60s\"", text);
    *time -= offset;
    return OK;
}

bool calendar_time(Date date, double *time) {
    if (date.year < 1 || date.year > 9999 || date.month < 1 || date.month > 12 || date.day < 1 ||
        date.day > 31 || date.hour < 0 || date.hour > 24 || date.minute < 0 || date.minute > 59)
        return false;
    struct tm day = {.tm_year = date.year - 1900, .tm_mon = date.month - 1, .tm_mday = date.day};
    double clock = 3600 * date.hour + 60 * date.minute + date.second;
    *time = (double)timegm(&day) + clock;
    return day.tm_mday == date.day && date.second < 61 && clock <= 86400;
}

Date calendar_date(double time) {
    const double first = -62135596800, last = 253402300799; // the years 1 to 9999
    time_t whole = (time_t)floor(fmin(fmax(time, first), last));
    struct tm parts;
    gmtime_r(&whole, &parts);
    return (Date){parts.tm_year + 1900,    parts.tm_mon + 1, parts.tm_mday,
                  parts.tm_hour,           parts.tm_min,     parts.tm_sec + (time - floor(time)),
                  (parts.tm_wday + 6) % 7, parts.tm_yday + 1};
}

ShortText calendar_text(double time) {
    Date date = calendar_date(round(time));
    ShortText result;
    snprintf(result.text, sizeof result.text, "%04d-%02d-%02dT%02d:%02d:%02dZ", date.year,
             date.month, date.day, date.hour, date.minute, (int)date.second);
    return result;
}
