#include "water/sph/workload.h"

#include <time.h>

// Processor time leaves out what other programs take, but misses work that is only queued here.
static double read_clock(const Device *device) {
    struct timespec now;
    clock_gettime(device_info(device)->queues_work ? CLOCK_MONOTONIC : CLOCK_THREAD_CPUTIME_ID,
                  &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void sph_workload_skip(SphWorkload *workload) { workload->resumed = read_clock(workload->device); }

void sph_workload_count(SphWorkload *workload) {
    double now = read_clock(workload->device);
    workload->seconds += now - workload->resumed;
    workload->resumed = now;
}
