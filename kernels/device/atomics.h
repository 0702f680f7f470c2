// Atomic updates. All are on integers, so no result depends on the order of the threads.
#pragma once

#include "device/portable.h"

#if DEVICE_IS_GPU

DEVICE_FN uint32_t atomic_add_u32(uint32_t *total, uint32_t amount) {
    return atomicAdd(total, amount);
}
DEVICE_FN void atomic_add_i64(int64_t *total, int64_t amount) {
    atomicAdd((unsigned long long *)total, (unsigned long long)amount);
}
// The plain load spares nearly every thread the atomic.
DEVICE_FN void atomic_max_u32(uint32_t *highest, uint32_t value) {
    if (value > *(volatile uint32_t *)highest)
        atomicMax(highest, value);
}
DEVICE_FN void atomic_min_u32(uint32_t *lowest, uint32_t value) {
    if (value < *(volatile uint32_t *)lowest)
        atomicMin(lowest, value);
}

#else

// NOLINTBEGIN(readability-non-const-parameter): the built-ins write through these pointers
DEVICE_FN uint32_t atomic_add_u32(uint32_t *total, uint32_t amount) {
    return __atomic_fetch_add(total, amount, __ATOMIC_RELAXED);
}
DEVICE_FN void atomic_add_i64(int64_t *total, int64_t amount) {
    __atomic_fetch_add(total, amount, __ATOMIC_RELAXED);
}
DEVICE_FN void atomic_max_u32(uint32_t *highest, uint32_t value) {
    uint32_t seen = __atomic_load_n(highest, __ATOMIC_RELAXED);
    while (value > seen && !__atomic_compare_exchange_n(highest, &seen, value, true,
                                                        __ATOMIC_RELAXED, __ATOMIC_RELAXED)) {
    }
}
DEVICE_FN void atomic_min_u32(uint32_t *lowest, uint32_t value) {
    uint32_t seen = __atomic_load_n(lowest, __ATOMIC_RELAXED);
    while (value < seen && !__atomic_compare_exchange_n(lowest, &seen, value, true,
                                                        __ATOMIC_RELAXED, __ATOMIC_RELAXED)) {
    }
}
// NOLINTEND(readability-non-const-parameter)

#endif

// Maps floats to integers of the same order, for atomic_max_u32. Zero is below every number.
SHARED_FN uint32_t float_to_ordered(float x) {
    uint32_t bits = float_bits(x);
    return (bits >> 31) ? ~bits : bits | 0x80000000u;
}
SHARED_FN float ordered_to_float(uint32_t ordered) {
    return bits_float((ordered >> 31) ? ordered & 0x7fffffffu : ~ordered);
}
