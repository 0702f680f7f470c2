// The time axes of CF (its section 4.4), as seconds since 1970.
#pragma once

#include "base/status.h"

typedef struct {
    double epoch, step;
    bool lacks_leap_days;
} TimeAxis;

// From units such as "hours since 1900-01-01". `calendar` may be empty.
Status time_axis_parse(const char *units, const char *calendar, TimeAxis *axis);
double time_axis_at(const TimeAxis *axis, double count);
