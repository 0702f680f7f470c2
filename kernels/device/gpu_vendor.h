// CUDA and HIP name the same calls with different prefixes: GPU(Malloc) is either.
#pragma once

#include "device/device.h"

#if defined(__HIPCC__)
#define GPU(name) hip##name
#define GPU_CONSTANT_ARGUMENT const
#else
#include <cuda_runtime.h>
#define GPU(name) cuda##name
// Lets a kernel take the address of its argument without a copy in local memory.
#define GPU_CONSTANT_ARGUMENT const __grid_constant__
#endif

// Records a failed call as the device's error. Returns whether the call succeeded.
bool GPU(_check)(Device *device, GPU(Error_t) result, const char *action);
