#include "record/interpolation.h"

#include <math.h>

Status interpolation_start(Results *results, Interpolation *interpolation) {
    for (Variable *variable = results->variables; variable; variable = variable->next)
        for (size_t k = 0; variable->growing == interpolation->stream->axis && k < variable->count;
             k++)
            TRY_APPEND(results->arena, interpolation->targets, interpolation->count,
                       &variable->values[k]);
    interpolation->before.time = interpolation->after.time = NAN;
    TRY_ALLOCATE(results->arena, interpolation->before.values, interpolation->count);
    TRY_ALLOCATE(results->arena, interpolation->after.values, interpolation->count);
    return OK;
}

static Status measure(Interpolation *interpolation, double time) {
    if (interpolation->after.time == time)
        return OK;
    TRY(interpolation->sample(interpolation->context));
    double *room = interpolation->before.values;
    interpolation->before = interpolation->after;
    interpolation->after = (struct Measurement){time, room};
    for (size_t k = 0; k < interpolation->count; k++)
        room[k] = *interpolation->targets[k];
    return OK;
}

Status interpolation_prepare(Interpolation *interpolation, double time, double end) {
    const Stream *stream = interpolation->stream;
    return stream->interpolated && end > stream->next ? measure(interpolation, time) : OK;
}

// A value that is missing at either end is the later one.
Status interpolation_fill(Interpolation *interpolation, double time) {
    const struct Measurement *before = &interpolation->before, *after = &interpolation->after;
    TRY(measure(interpolation, time));
    double due = interpolation->stream->due;
    double back = due < time ? (time - due) / (time - before->time) : 0;
    for (size_t k = 0; k < interpolation->count; k++) {
        double change = back > 0 ? before->values[k] - after->values[k] : NAN;
        *interpolation->targets[k] = after->values[k] + (isnan(change) ? 0 : back * change);
    }
    return OK;
}
