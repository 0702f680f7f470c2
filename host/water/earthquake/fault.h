// A fault as rectangles that slip.
#pragma once

#include <math.h>

#include "base/arena.h"

// The point of a subfault that a file gives. NOAA's unit sources give the place of the middle of
// the lower edge, but the depth of the upper one.
enum { FAULT_TOP_CENTRE, FAULT_CENTRE, FAULT_NOAA };

// In metres, seconds and degrees.
typedef struct {
    double x, y, depth; // of the fault's reference point
    double length, width, strike, dip, rake, slip;
    double start, rise, fall; // when it starts, and how long its slip speeds up and slows down
    double moment;            // N m, as the file gives it; else NaN
    double rigidity;          // likewise
    size_t line;
} Subfault;

typedef struct {
    const char *path;
    Subfault *parts;
    size_t count;
    int reference;   // -1 if the file does not say
    bool in_degrees; // else x and y are the case's
    double moment;   // of the whole, as the header gives it; else NaN
} Fault;

enum {
    FAULT_X,
    FAULT_Y,
    FAULT_DEPTH,
    FAULT_LENGTH,
    FAULT_WIDTH,
    FAULT_STRIKE,
    FAULT_DIP,
    FAULT_RAKE,
    FAULT_SLIP,
    FAULT_START,
    FAULT_RISE,
    FAULT_FALL,
    FAULT_MOMENT,
    FAULT_RIGIDITY,
    FAULT_QUANTITIES
};

// Values are NaN where they are not given. Without a fall, the rise is all of the
// time that it slips.
Status fault_add(Arena *arena, const double values[FAULT_QUANTITIES], size_t line, Fault *fault);

// IASPEI's form of Hanks and Kanamori's scale.
static inline double moment_magnitude(double moment) { return (log10(moment) - 9.1) / 1.5; }
static inline double seismic_moment(double magnitude) { return pow(10, 1.5 * magnitude + 9.1); }

// The share of its slip that is done by a time. The rate is a raised cosine, which rises and then
// falls.
double subfault_progress(const Subfault *part, double time);
