// What the files of the `cuda` and `hip` back ends share. A program may hold both back ends, so
// each has a namespace of its own.
#pragma once

#include "device/backend.h"
#include "device/gpu_vendor.h"

#define GPU_BACKEND GPU(_backend)

namespace GPU_BACKEND {

// Comes before any call that queues work: selects the device's card, and notes the stage in
// case the work fails later.
void begin_work(Device *device, const char *action);
// Records a failed call as the device's error. Returns whether the call succeeded.
bool check(Device *device, GPU(Error_t) result, const char *action);
void copy(Device *device, void *to, const void *from, size_t bytes, CopyDirection direction);

// gpu_cards.cu
int card_count();
void probe(DeviceInfo *info);
uint64_t card_address(int card);

// gpu_primitives.cu
void sort(Device *device, SortBuffers *buffers, size_t count, int key_bits);
void scan(Device *device, uint32_t *items, size_t count);
void bin(Device *device, uint32_t *keys, size_t count, uint32_t bin_count, uint32_t *order,
         uint32_t *starts);

} // namespace GPU_BACKEND
