// The times at which records fall due: at every multiple of an interval, and at the end.
#pragma once

#include <math.h>
#include <stdbool.h>

typedef struct {
    double every; // NaN for the end alone
    double end;
    double next; // infinite after the end
} Schedule;

// Makes `next` the first due time after `time`. One within rounding of the end is the end.
static inline void schedule_pass(Schedule *schedule, double time) {
    double multiple = (floor(time / schedule->every + 1e-6) + 1) * schedule->every;
    if (time >= schedule->end)
        schedule->next = INFINITY;
    else
        schedule->next =
            multiple < schedule->end - 1e-6 * schedule->every ? multiple : schedule->end;
}

// `with_start` adds a record at time 0, if there is an interval.
static inline Schedule schedule_make(double every, double end, bool with_start) {
    Schedule schedule = {every, end, 0};
    if (!with_start || isnan(every))
        schedule_pass(&schedule, 0);
    return schedule;
}

// Whether a record is due at `time`; if so, moves on to the next.
static inline bool schedule_take(Schedule *schedule, double time) {
    if (time < schedule->next * (1 - 1e-12))
        return false;
    schedule_pass(schedule, fmax(time, schedule->next));
    return true;
}
