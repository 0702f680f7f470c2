// The wind at one time, on the device.
#pragma once

#include "device/device.h"
#include "wind/guess.h"

typedef struct {
    double time;
    BoundaryLayer layer;
    Float4 *by_height, *cells; // as in WindFrame
} FlowFrame;

// Gives each row of `by_height` two values, and their rise to the next.
void frame_set_table(Device *device, const WindPair *values, FlowFrame *frame);
