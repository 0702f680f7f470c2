// How a CPU goes through the molecules in the order of their bins.
//
// Since they were last put in that order, some have moved a layer of cells or two, so the sweep
// reads up to `reach` slots to either side of its place. The processor cannot foresee those reads,
// and would wait for memory at each. So a sweep fetches ahead of them, and a thread takes a stretch
// that is long beside the reach.
#pragma once

#include "device/kernel.h"

#if !DEVICE_IS_GPU

// Into the second level of the cache. Past the end of the column it does no harm.
DEVICE_FN void fetch_ahead(const float *column, size_t slot) {
    __builtin_prefetch((const void *)((uintptr_t)column + slot * sizeof *column), 0, 2); // NOLINT
}

// Calls body(args, begin, end) on stretches of the items, which stand for `slots` molecules.
#define DSMC_DEFINE_SWEEP_KERNEL(name, Args, body, slots, reach) \
    static void name##_range(const void *shared, size_t begin, size_t end) { \
        const Args args = *(const Args *)shared; \
        body(&args, begin, end); \
    } \
    void KERNEL_NAME(name, KERNEL_VARIANT)(Device * device, size_t count, const Args *args) { \
        cpu_launch(device, count, stretch_length(device, count, args->slots, args->reach), \
                   name##_range, args); \
    }

static inline size_t stretch_length(const Device *device, size_t count, size_t slots,
                                    size_t reach) {
    const size_t reaches_each = 8, shortest = 4096, threads = (size_t)device_threads(device);
    if (slots < 2 * shortest)
        return count;
    size_t turns = slots / (threads * (reaches_each * reach + shortest)) + 1;
    return count / (threads * turns) + 1;
}

#endif
