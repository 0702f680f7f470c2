// The series in time that every model of water gives.
#pragma once

#include "output/results.h"

// What a probe reads. One that is dry reads the ground as its level, so its series has no gaps.
enum { GAUGE_LEVEL, GAUGE_DEPTH, GAUGE_PRESSURE, GAUGE_U, GAUGE_V, GAUGE_W, GAUGE_QUANTITIES };

// Names and units, without axes.
extern const VariableInfo gauge_quantities[GAUGE_QUANTITIES];

// In a vertical slice, the volume is that of a metre's width.
Status water_totals_declare(Results *results, Axis *time, bool is_slice, Variable **runup,
                            Variable **volume);
