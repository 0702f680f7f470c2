// Several processes on one card, or in one machine's memory.
#pragma once

#include "device/device.h"

// Leaves a device its part of the free memory.
C_LINKAGE void device_share_memory(Device *device, int sharers);
// Equal for processes on one machine that use the same memory. A batch system shows each process
// its own card as number 0, so the number does not tell.
C_LINKAGE uint64_t device_memory_mark(const Device *device);
