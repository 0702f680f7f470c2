// The subset of C that gcc, nvcc and hipcc all accept: qualifiers, small vectors and arithmetic.
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__HIPCC__)
#include <hip/hip_runtime.h>
#endif

// DEVICE_FN marks code that only kernels call; SHARED_FN, code that the host calls as well.
#if defined(__CUDACC__) || defined(__HIPCC__)
#define DEVICE_IS_GPU 1
#define DEVICE_FN static __device__ __forceinline__
#define SHARED_FN static __host__ __device__ __forceinline__
#define UNROLL _Pragma("unroll")
#define VECTORISE UNROLL
#else
#define DEVICE_IS_GPU 0
#define DEVICE_FN static inline __attribute__((always_inline))
#define SHARED_FN static inline __attribute__((always_inline))
#define UNROLL _Pragma("GCC unroll 16")
#define VECTORISE _Pragma("GCC unroll 1") // keeps a short loop whole for the vectoriser
#endif

// For long functions with many callers, which would take a CPU's compiler minutes to inline.
#if DEVICE_IS_GPU
#define SHARED_CALL SHARED_FN
#define DEVICE_CALL DEVICE_FN
#else
#define SHARED_CALL static __attribute__((noinline, unused))
#define DEVICE_CALL SHARED_CALL
#endif

#ifdef __cplusplus
#define C_LINKAGE extern "C"
#else
#define C_LINKAGE extern
#endif

#define PI_F 3.14159265f

typedef struct {
    float x, y, z;
} Float3;

// Aligned, so that a GPU moves it in one instruction.
typedef struct __attribute__((aligned(16))) {
    float x, y, z, w;
} Float4;

// Unlike fmaxf and fminf, these are one instruction on every processor. Keep NaN away from them.
#if DEVICE_IS_GPU
SHARED_FN float maxf(float a, float b) { return fmaxf(a, b); }
SHARED_FN float minf(float a, float b) { return fminf(a, b); }
#else
SHARED_FN float maxf(float a, float b) { return a > b ? a : b; }
SHARED_FN float minf(float a, float b) { return a < b ? a : b; }
#endif
SHARED_FN float clampf(float x, float low, float high) { return minf(maxf(x, low), high); }
SHARED_FN float squaref(float x) { return x * x; }
SHARED_FN int maxi(int a, int b) { return a > b ? a : b; }
SHARED_FN int mini(int a, int b) { return a < b ? a : b; }
SHARED_FN int clampi(int x, int low, int high) { return mini(maxi(x, low), high); }

SHARED_FN Float3 vec3(float x, float y, float z) {
    Float3 v = {x, y, z};
    return v;
}
SHARED_FN Float4 vec4(Float3 v, float w) {
    Float4 result = {v.x, v.y, v.z, w};
    return result;
}
SHARED_FN Float3 xyz(Float4 v) { return vec3(v.x, v.y, v.z); }
SHARED_FN float component(Float3 v, int axis) { return axis == 0 ? v.x : axis == 1 ? v.y : v.z; }
SHARED_FN Float3 add3(Float3 a, Float3 b) { return vec3(a.x + b.x, a.y + b.y, a.z + b.z); }
SHARED_FN Float3 sub3(Float3 a, Float3 b) { return vec3(a.x - b.x, a.y - b.y, a.z - b.z); }
SHARED_FN Float3 scale3(Float3 v, float s) { return vec3(s * v.x, s * v.y, s * v.z); }
SHARED_FN Float3 add_scaled3(Float3 a, Float3 b, float s) { return add3(a, scale3(b, s)); }
SHARED_FN float dot3(Float3 a, Float3 b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
SHARED_FN Float3 cross3(Float3 a, Float3 b) {
    return vec3(a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x);
}
SHARED_FN Float3 min3(Float3 a, Float3 b) {
    return vec3(minf(a.x, b.x), minf(a.y, b.y), minf(a.z, b.z));
}
SHARED_FN Float3 max3(Float3 a, Float3 b) {
    return vec3(maxf(a.x, b.x), maxf(a.y, b.y), maxf(a.z, b.z));
}
SHARED_FN float length3(Float3 v) { return sqrtf(dot3(v, v)); }

SHARED_FN uint32_t float_bits(float x) {
    uint32_t bits;
    __builtin_memcpy(&bits, &x, sizeof bits);
    return bits;
}
SHARED_FN float bits_float(uint32_t bits) {
    float x;
    __builtin_memcpy(&x, &bits, sizeof x);
    return x;
}

// The position of the lowest set bit; `bits` is not zero.
DEVICE_FN uint32_t lowest_bit(uint32_t bits) {
#if DEVICE_IS_GPU
    return (uint32_t)__ffs((int)bits) - 1u;
#else
    return (uint32_t)__builtin_ctz(bits);
#endif
}
