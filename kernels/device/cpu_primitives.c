// Sort and scan on the host. Each cuts its array into one part a thread.
#include <string.h>

#include "device/backend.h"

enum { MAX_DIGIT_BITS = 11, MIN_PART_LENGTH = 8192 };

static size_t count_parts(const Device *device, size_t count) {
    size_t worthwhile = count / MIN_PART_LENGTH + 1;
    return worthwhile < (size_t)device->threads ? worthwhile : (size_t)device->threads;
}

static size_t part_start(size_t count, size_t parts, size_t part) { return count * part / parts; }

// One pass of a least-significant-digit radix sort, from the arrays to their spares.
static void sort_by_digit(const SortBuffers *buffers, size_t count, int shift, uint32_t radix,
                          size_t parts, uint32_t *slots) {
    const uint32_t *restrict keys = buffers->keys;
    const uint32_t *restrict values = buffers->values;
    uint32_t *restrict sorted_keys = buffers->spare_keys;
    uint32_t *restrict sorted_values = buffers->spare_values;
    memset(slots, 0, parts * radix * sizeof *slots);
#pragma omp parallel num_threads((int)parts)
    {
#pragma omp for schedule(static)
        for (size_t part = 0; part < parts; part++) {
            uint32_t *tally = slots + part * radix;
            size_t end = part_start(count, parts, part + 1);
            for (size_t i = part_start(count, parts, part); i < end; i++)
                tally[(keys[i] >> shift) & (radix - 1)]++;
        }
#pragma omp single
        {
            uint32_t next = 0;
            for (size_t digit = 0; digit < radix; digit++) {
                for (size_t part = 0; part < parts; part++) {
                    uint32_t tally = slots[part * radix + digit];
                    slots[part * radix + digit] = next;
                    next += tally;
                }
            }
        }
#pragma omp for schedule(static) nowait
        for (size_t part = 0; part < parts; part++) {
            uint32_t *next = slots + part * radix;
            size_t end = part_start(count, parts, part + 1);
            for (size_t i = part_start(count, parts, part); i < end; i++) {
                uint32_t slot = next[(keys[i] >> shift) & (radix - 1)]++;
                sorted_keys[slot] = keys[i];
                sorted_values[slot] = values[i];
            }
        }
    }
}

void cpu_sort(Device *device, SortBuffers *buffers, size_t count, int key_bits) {
    size_t parts = count_parts(device, count);
    uint32_t *slots = device_scratch(device, (parts << MAX_DIGIT_BITS) * sizeof *slots);
    if (!slots)
        return;
    int shift = 0;
    for (int passes = (key_bits + MAX_DIGIT_BITS - 1) / MAX_DIGIT_BITS; passes > 0; passes--) {
        int digit_bits = (key_bits - shift) / passes;
        sort_by_digit(buffers, count, shift, 1u << digit_bits, parts, slots);
        *buffers = (SortBuffers){buffers->spare_keys, buffers->spare_values, buffers->keys,
                                 buffers->values};
        shift += digit_bits;
    }
}

void cpu_scan(Device *device, uint32_t *items, size_t count) {
    size_t parts = count_parts(device, count);
    uint32_t *totals = device_scratch(device, parts * sizeof *totals);
    if (!totals)
        return;
#pragma omp parallel num_threads((int)parts)
    {
#pragma omp for schedule(static)
        for (size_t part = 0; part < parts; part++) {
            uint32_t total = 0;
            size_t end = part_start(count, parts, part + 1);
            for (size_t i = part_start(count, parts, part); i < end; i++)
                total += items[i];
            totals[part] = total;
        }
#pragma omp for schedule(static) nowait
        for (size_t part = 0; part < parts; part++) {
            uint32_t sum = 0;
            for (size_t earlier = 0; earlier < part; earlier++)
                sum += totals[earlier];
            size_t end = part_start(count, parts, part + 1);
            for (size_t i = part_start(count, parts, part); i < end; i++) {
                uint32_t item = items[i];
                items[i] = sum;
                sum += item;
            }
        }
    }
}
