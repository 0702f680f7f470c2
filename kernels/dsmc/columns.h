// A column's values at any index in each lane.
#pragma once

#include "device/lanes_math.h"

DEVICE_FN Lanes column_load(const float *column, LaneBits index) {
    Lanes values = lanes_of(0.0f);
    UNROLL EACH_LANE(lane) { LANE(values, lane) = column[LANE(index, lane)]; }
    return values;
}

// Lanes that repeat the first come before it, so its value is the one that stays.
DEVICE_FN void column_store(float *column, LaneBits index, Lanes values) {
    UNROLL for (int lane = LANE_COUNT - 1; lane >= 0; lane--) column[LANE(index, lane)] =
        LANE(values, lane);
}
