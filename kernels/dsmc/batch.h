// A kernel's body takes BATCH consecutive items. On the CPU it passes them through short loops that
// the compiler vectorises; on a GPU and on `reference` the same loops have one turn.
#pragma once

#include "device/kernel.h"

#if DEVICE_IS_GPU || defined(KERNEL_SCALAR)
enum { BATCH = 1 };
#define DEFINE_BATCH_KERNEL DEFINE_KERNEL
// With constant indices, a GPU keeps the batch in registers.
#define EACH(k, count) for (int k = 0; k < 1 && k < (count); k++)
#define EACH_PADDED EACH
#define SLOT(k) 0
#else
enum { BATCH = 256 };
#define DEFINE_BATCH_KERNEL(name, Args, body) DEFINE_CPU_KERNEL(name, Args, body, BATCH, )
#define EACH(k, count) for (int k = 0; k < (count); k++)
// Runs on to a whole number of vectors, over local arrays whose tails are harmless.
#define EACH_PADDED(k, count) EACH(k, ((count) + 7) & ~7)
#define SLOT(k) (k)
#endif

DEVICE_FN int batch_size(size_t first, size_t count) {
    return BATCH == 1 || count - first >= BATCH ? (int)BATCH : (int)(count - first);
}
