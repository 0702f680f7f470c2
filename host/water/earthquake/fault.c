#include "water/earthquake/fault.h"

static const struct {
    const char *name, *unit;
    double min, max;
    bool required;
} ranges[FAULT_QUANTITIES] = {
    [FAULT_X] = {"x", "m", -1e9, 1e9, true},
    [FAULT_Y] = {"y", "m", -1e9, 1e9, true},
    [FAULT_DEPTH] = {"depth", "m", -8e5, 8e5, true},
    [FAULT_LENGTH] = {"length", "m", 1e-3, 3e6, true},
    [FAULT_WIDTH] = {"width", "m", 1e-3, 1e6, true},
    [FAULT_STRIKE] = {"strike", "degrees", -360, 720, true},
    [FAULT_DIP] = {"dip", "degrees", 0, 180, true},
    [FAULT_RAKE] = {"rake", "degrees", -360, 720, true},
    [FAULT_SLIP] = {"slip", "m", -1e9, 1e9, true},
    [FAULT_START] = {"rupture time", "s", -1e3, 1e5, false},
    [FAULT_RISE] = {"rise time", "s", 0, 1e5, false},
    [FAULT_FALL] = {"fall time", "s", 0, 1e5, false},
    [FAULT_MOMENT] = {"moment", "N m", 0, 1e30, false},
    [FAULT_RIGIDITY] = {"rigidity", "Pa", 0, 3e11, false},
};

static double or_zero(double value) { return isnan(value) ? 0 : value; }

Status fault_add(Arena *arena, const double values[FAULT_QUANTITIES], size_t line, Fault *fault) {
    if (fault->in_degrees && (fabs(values[FAULT_X]) > 360 || fabs(values[FAULT_Y]) > 90))
        return BAD_INPUT("%s:%zu: latitude %g, longitude %g is not a place on Earth", fault->path,
                         line, values[FAULT_Y], values[FAULT_X]);
    for (int k = 0; k < FAULT_QUANTITIES; k++) {
        if (isnan(values[k]) && ranges[k].required)
            return BAD_INPUT("%s:%zu: this subfault has no %s", fault->path, line,
                             k > FAULT_Y ? ranges[k].name : "place");
        if (values[k] < ranges[k].min || values[k] > ranges[k].max)
            return BAD_INPUT("%s:%zu: the %s is read as %g %s, but must be from %g to %g; is it in "
                             "another unit?",
                             fault->path, line, ranges[k].name, values[k], ranges[k].unit,
                             ranges[k].min, ranges[k].max);
    }
    bool has_fall = !isnan(values[FAULT_FALL]);
    double rise = or_zero(values[FAULT_RISE]) / (has_fall ? 1 : 2);
    Subfault part = {.x = values[FAULT_X],
                     .y = values[FAULT_Y],
                     .depth = values[FAULT_DEPTH],
                     .length = values[FAULT_LENGTH],
                     .width = values[FAULT_WIDTH],
                     .strike = values[FAULT_STRIKE],
                     .dip = values[FAULT_DIP],
                     .rake = values[FAULT_RAKE],
                     .slip = values[FAULT_SLIP],
                     .start = or_zero(values[FAULT_START]),
                     .rise = rise,
                     .fall = has_fall ? values[FAULT_FALL] : rise,
                     .moment = values[FAULT_MOMENT],
                     .rigidity = values[FAULT_RIGIDITY],
                     .line = line};
    TRY_APPEND(arena, fault->parts, fault->count, part);
    return OK;
}

double subfault_progress(const Subfault *part, double time) {
    double t = time - part->start, whole = part->rise + part->fall;
    if (t >= whole || t <= 0)
        return t >= whole;
    if (t < part->rise)
        return (t - part->rise / M_PI * sin(M_PI * t / part->rise)) / whole;
    return (t + part->fall / M_PI * sin(M_PI * (t - part->rise) / part->fall)) / whole;
}
