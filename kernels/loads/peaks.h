// The moving means of the loads on structures, and their peaks. They stay on the device.
#pragma once

#include "device/kernel.h"

// What acts on a structure, in SI: an array of these, and then any pressures by face and height.
// In a slice all is for a metre's width.
enum {
    LOAD_FORCE = 0,         // x, y and z
    LOAD_MOMENT = 3,        // the same, about the middle of its base
    LOAD_FOOT_PRESSURE = 6, // the mean along the foot of its outer walls
    LOAD_PRESSURES
};

// What is kept of it: an array of these, then the greatest pressure by face and height, and then
// the pressures at the time of the greatest force. The host works out the last four.
enum {
    PEAK_FORCE,
    PEAK_TIME,
    PEAK_FORCE_X,
    PEAK_FORCE_Y,
    PEAK_FORCE_Z,
    PEAK_MOMENT,
    PEAK_UPLIFT,
    PEAK_WIDTH,
    PEAK_DEPTH,
    PEAK_SPEED,
    PEAK_MOMENTUM_FLUX,
    PEAK_PRESSURES
};
enum { PROFILES_KEPT = 2 };

// A signal's integral is kept for the present, and for a ring of evenly spaced times that covers
// the window. Those times are the whole numbers, counted from when the signal began.
enum { MEAN_INTERVALS = 8, MEAN_KNOTS = MEAN_INTERVALS + 2 };

typedef struct {
    size_t count; // of signals
    const double *values;
    double *means, *integrals, *knots; // the last two are NULL for a window of 0
    double from, to;                   // the step through which the values held
} MovingMeanArgs;

typedef struct {
    const double *means, *contact_areas;
    double *peaks;
    size_t pressures; // of each structure
    double time;
} LoadPeakArgs;

// Over the signals. At the start it is as if they had always had their values.
DECLARE_KERNEL(loads_start_means, MovingMeanArgs)
DECLARE_KERNEL(loads_advance_means, MovingMeanArgs)
DECLARE_KERNEL(loads_raise_peaks, LoadPeakArgs) // over structures
