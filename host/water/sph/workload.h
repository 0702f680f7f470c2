// Times this rank's own work, without its waits for the others.
#pragma once

#include "device/device.h"

typedef struct {
    const Device *device;
    double seconds;
    double resumed; // the clock when counting last went on
} SphWorkload;

// Adds the time since the last call of either.
void sph_workload_count(SphWorkload *workload);
// Leaves that time out.
void sph_workload_skip(SphWorkload *workload);

#define TRY_OFF_THE_CLOCK(workload, call) \
    do { \
        sph_workload_count(workload); \
        TRY(call); \
        sph_workload_skip(workload); \
    } while (0)
