// Dates and times, as seconds since 1970-01-01T00:00Z.
#pragma once

#include "base/text.h"

typedef struct {
    int year, month, day; // the last two count from 1
    int hour, minute;
    double second;
    int weekday;     // 0 for Monday; set by calendar_date
    int day_of_year; // from 1; set by calendar_date
} Date;

// Reads ISO 8601, such as 2018-06-21T03:00Z or 2018-06-20 21:00:00-06:00. UTC unless it says
// otherwise.
Status calendar_parse(const char *text, double *time);
// False if there is no such date. 24:00 is the end of the day.
bool calendar_time(Date date, double *time);
Date calendar_date(double time);
// Such as 2018-06-21T03:00:00Z.
ShortText calendar_text(double time);
