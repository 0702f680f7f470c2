// Every kernel is compiled once for each variant in this list. The build defines the HAVE_ macros.
#pragma once

#ifdef HAVE_X86_VARIANTS
#define EACH_X86_VARIANT(X, name, Args) X(avx2, name, Args) X(avx512, name, Args)
#else
#define EACH_X86_VARIANT(X, name, Args)
#endif

#ifdef HAVE_CUDA
#define EACH_CUDA_VARIANT(X, name, Args) X(cuda, name, Args)
#else
#define EACH_CUDA_VARIANT(X, name, Args)
#endif

#ifdef HAVE_HIP
#define EACH_HIP_VARIANT(X, name, Args) X(hip, name, Args)
#else
#define EACH_HIP_VARIANT(X, name, Args)
#endif

#define EACH_VARIANT(X, name, Args) \
    X(reference, name, Args) \
    X(baseline, name, Args) \
    EACH_X86_VARIANT(X, name, Args) EACH_CUDA_VARIANT(X, name, Args) EACH_HIP_VARIANT(X, name, Args)

#define VARIANT_CONSTANT(variant, name, Args) VARIANT_##variant,
typedef enum { EACH_VARIANT(VARIANT_CONSTANT, , ) VARIANT_COUNT } KernelVariant;
