#include "record/recorder.h"

#include <math.h>

#include "base/input_limits.h"

// Multiples of two intervals that differ by this share are one time: 3 x 0.1 is not 0.3.
static const double rounding = 1e-12;

// Of the variables that do not grow, which may take more room than a record.
enum { MOST_REWRITES = 10 };

static double tick_after(const Timing *timing, double every, double time) {
    double tick = round(time / timing->tick), last = round(timing->end / timing->tick);
    double interval = fmin(fmax(every / timing->tick, 1), last);
    double due = round(ceil((tick + 0.5) / interval) * interval);
    return fmin(fmax(due, tick + 1), last) * timing->tick;
}

// A multiple within a millionth of an interval of the end is the end.
static double time_after(const Timing *timing, double every, double time) {
    if (time >= timing->end)
        return INFINITY;
    if (isnan(every))
        return timing->end;
    if (timing->tick > 0)
        return tick_after(timing, every, time);
    double multiple = (floor(time / every + 1e-6) + 1) * every;
    return multiple < timing->end - 1e-6 * every ? multiple : timing->end;
}

Status recorder_add(Recorder *recorder, Stream *stream) {
    const Timing *timing = &recorder->clock.timing;
    double records = isnan(stream->every) ? 1 : timing->end / fmax(stream->every, timing->tick);
    if (records > MOST_RECORDS)
        return BAD_CASE(stream->node, stream->key,
                        "%s is %g, which gives %.2g records in a run of %g; the most is %.0e",
                        stream->key, stream->every, records, timing->end, (double)MOST_RECORDS);
    bool at_start = (stream->with_start && !isnan(stream->every)) || timing->end == 0;
    stream->next = at_start ? 0 : time_after(timing, stream->every, 0);
    stream->last_rewritten = -INFINITY;
    stream->following = NULL;
    Stream **last = &recorder->streams;
    while (*last)
        last = &(*last)->following;
    *last = stream;
    return OK;
}

double recorder_next(const Recorder *recorder) {
    double next = recorder->clock.timing.end;
    for (const Stream *stream = recorder->streams; stream; stream = stream->following)
        next = stream->interpolated ? next : fmin(next, stream->next);
    return next;
}

static bool has_come(const Stream *stream, double time) {
    return time >= stream->next * (1 - rounding);
}

bool recorder_is_due(const Recorder *recorder, const Stream *stream, double time) {
    return (stream->interpolated || time >= recorder_next(recorder)) && has_come(stream, time);
}

double recorder_stop(const Recorder *recorder, double goal) {
    const Clock *clock = &recorder->clock;
    double next = recorder_next(recorder), tick = clock->timing.tick;
    if (tick > 0)
        return fmin(next, floor(goal / tick + 1e-6) * tick);
    if (clock->time >= goal * (1 - CLOCK_NEARNESS))
        return clock->time;
    return next <= goal * (1 + CLOCK_NEARNESS) ? next : goal;
}

Status recorder_advance(Recorder *recorder, double reached, double until) {
    Clock *clock = &recorder->clock;
    if (!(reached <= until && (reached > clock->time || !clock_has_state(clock))))
        return FAILED("a step from %.17g towards %.17g ended at %.17g", clock->time, until,
                      reached);
    double tick = clock->timing.tick;
    clock->time = reached;
    clock->steps = tick > 0 ? (uint64_t)round(reached / tick) : clock->steps + 1;
    return OK;
}

// A step that does not stop for records may end a hair before one.
static double time_to_come(const Timing *timing, double every, double time) {
    double near = time_after(timing, every, isnan(every) ? time : time - 2e-6 * every);
    return time < near * (1 - rounding) ? near : time_after(timing, every, time);
}

void recorder_resume(Recorder *recorder, double time, uint64_t steps) {
    Clock *clock = &recorder->clock;
    double end = clock->timing.end;
    clock->time = time < end && time >= end * (1 - rounding) ? end : time;
    clock->steps = steps;
    if (!clock_has_state(clock))
        return;
    for (Stream *stream = recorder->streams; stream; stream = stream->following)
        stream->next = stream->interpolated
                           ? time_to_come(&clock->timing, stream->every, clock->time)
                           : time_after(&clock->timing, stream->every, clock->time);
}

static Status write_record(const Clock *clock, Stream *stream, Results *file, struct Run *run) {
    stream->due = stream->interpolated ? fmin(stream->next, clock->time) : clock->time;
    stream->next = time_after(&clock->timing, stream->every, fmax(stream->due, stream->next));
    TRY(stream->fill(stream->context, run));
    if (stream->axis)
        TRY(results_append(file, stream->axis, stream->due));
    double interval = (1 - CLOCK_NEARNESS) * clock->timing.end / MOST_REWRITES;
    if (!stream->rewrites_fixed ||
        (!clock_has_ended(clock) && clock->time - stream->last_rewritten < interval))
        return OK;
    stream->last_rewritten = clock->time;
    return results_rewrite_fixed(file);
}

Status recorder_write_due(Recorder *recorder, Results *results, struct Run *run) {
    const Clock *clock = &recorder->clock;
    if (!clock_has_state(clock))
        return OK;
    bool has_stopped = clock->time >= recorder_next(recorder);
    for (Stream *stream = recorder->streams; stream; stream = stream->following)
        while ((has_stopped || stream->interpolated) && has_come(stream, clock->time))
            TRY(write_record(clock, stream, stream->results ? stream->results : results, run));
    return OK;
}
