// Kernels: a body that handles one item, run for `count` items on any back end.
//
//   header:  DECLARE_KERNEL(scale, ScaleArgs)
//   source:  DEVICE_FN void scale_item(const ScaleArgs *args, size_t i) { ... }
//            DEFINE_KERNEL(scale, ScaleArgs, scale_item)
//   host:    scale(device, count, &args);
//
// DEFINE_SIMD_KERNEL also tells the compiler that it may vectorise across items.
// DEFINE_LANES_KERNEL calls the body once for each LANE_COUNT items, with the first (lanes.h).
// DEFINE_STRIDED_KERNEL does so for each `stride` items, which must be 1 on a GPU.
#pragma once

#include "device/device.h"
#include "device/variants.h"

// The variant that runs on this device, or -1 after an error.
C_LINKAGE int device_variant(const Device *device);

typedef void (*KernelRange)(const void *args, size_t begin, size_t end);
// Shares out the items among the threads, in ranges that start at a multiple of `granule`.
C_LINKAGE void cpu_launch(Device *device, size_t count, size_t granule, KernelRange range,
                          const void *args);

#define KERNEL_PROTOTYPE(variant, name, Args) \
    C_LINKAGE void name##_##variant(Device *device, size_t count, const Args *args);
#define KERNEL_ENTRY(variant, name, Args) name##_##variant,

#define DECLARE_KERNEL(name, Args) \
    EACH_VARIANT(KERNEL_PROTOTYPE, name, Args) \
    static inline __attribute__((unused)) void name(Device *device, size_t count, \
                                                    const Args *args) { \
        static void (*const entries[])(Device *, size_t, \
                                       const Args *) = {EACH_VARIANT(KERNEL_ENTRY, name, Args)}; \
        int variant = device_variant(device); \
        if (variant >= 0 && count > 0) \
            entries[variant](device, count, args); \
    }

#define KERNEL_JOIN(name, variant) name##_##variant
#define KERNEL_NAME(name, variant) KERNEL_JOIN(name, variant)

#if DEVICE_IS_GPU

#include "device/gpu_vendor.h"

// The body is given the number of its thread, of which there are `threads_per_item` to an item.
// Without the bound of one block, the assembler spills registers to fit more blocks at once.
#define DEFINE_GPU_KERNEL(name, Args, body, threads_per_item) \
    static __global__ __launch_bounds__(GPU_BLOCK_SIZE, 1) void name##_kernel( \
        size_t begin, size_t end, GPU_CONSTANT_ARGUMENT Args args) { \
        size_t i = begin + (blockIdx.x * GPU_BLOCK_SIZE + threadIdx.x); \
        if (i < end) \
            body(&args, i); \
    } \
    void KERNEL_NAME(name, KERNEL_VARIANT)(Device * device, size_t count, const Args *args) { \
        GPU(_launch)(device, #name, (const void *)name##_kernel, (threads_per_item)*count, args); \
    }
#define DEFINE_KERNEL(name, Args, body) DEFINE_GPU_KERNEL(name, Args, body, 1)
#define DEFINE_SIMD_KERNEL DEFINE_KERNEL
#define DEFINE_STRIDED_KERNEL(name, Args, body, stride) DEFINE_KERNEL(name, Args, body)

#else

// The local copy of the arguments cannot alias the arrays, so it stays in registers.
#define DEFINE_CPU_KERNEL(name, Args, body, stride, hint) \
    static void name##_range(const void *shared, size_t begin, size_t end) { \
        const Args args = *(const Args *)shared; \
        hint for (size_t i = begin; i < end; i += (stride)) body(&args, i); \
    } \
    void KERNEL_NAME(name, KERNEL_VARIANT)(Device * device, size_t count, const Args *args) { \
        cpu_launch(device, count, stride, name##_range, args); \
    }

#define DEFINE_KERNEL(name, Args, body) DEFINE_CPU_KERNEL(name, Args, body, 1, )
#define DEFINE_STRIDED_KERNEL(name, Args, body, stride) \
    DEFINE_CPU_KERNEL(name, Args, body, stride, )
#ifdef KERNEL_SCALAR
#define DEFINE_SIMD_KERNEL DEFINE_KERNEL
#else
#define DEFINE_SIMD_KERNEL(name, Args, body) \
    DEFINE_CPU_KERNEL(name, Args, body, 1, _Pragma("GCC ivdep"))
#endif

#endif

#define DEFINE_LANES_KERNEL(name, Args, body) DEFINE_STRIDED_KERNEL(name, Args, body, LANE_COUNT)
