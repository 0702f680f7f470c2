// Stands between the program and a shared CUDA runtime, by LD_PRELOAD, and plays the faults that a
// working machine lacks. All else goes on to the real runtime's first card.
//
//   MOCK_DRIVER=12020    the driver's version of CUDA; 0 for no driver
//   MOCK_CARDS=61,86     the cards' compute capabilities; the build has no code for those below 75
//   MOCK_OWN_CARD=1      each rank sees another card as number 0, as under Slurm
//   MOCK_WATCHDOG=1      the cards are tiny, and drive a display
//   MOCK_SKIP=a,b        the kernels with these in their names do nothing
//   MOCK_FAULT=a:700     this kernel ends with that error, which a later call returns
//   MOCK_LOG=folder      each card that runs a kernel leaves a file there, named RANK-CARD
#include <cuda_runtime_api.h>
#include <dlfcn.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#pragma GCC visibility push(default)

#define QUOTED(name) #name
#define REAL(name) ((__typeof__(name) *)dlsym(RTLD_NEXT, QUOTED(name)))

enum { OLDEST_CARD = 75, MOST_KERNELS = 1024 };

static struct {
    const void *address;
    const char *name;
} kernels[MOST_KERNELS];
static int kernel_count, current_card;
static cudaError_t fault;

static int driver_version(void) {
    const char *version = getenv("MOCK_DRIVER");
    return version ? (int)strtol(version, NULL, 10) : CUDART_VERSION;
}

// 0 after the last card.
static int capability(int card) {
    char *cards = getenv("MOCK_CARDS"), *next = cards ? cards : "75";
    long found = 0;
    for (int k = 0; k <= card; k++, next += *next == ',')
        found = strtol(next, &next, 10);
    return (int)found;
}

// Whether a variable, a list that may end with a colon and a number, names the kernel.
static bool names_kernel(const char *variable, const void *address) {
    const char *list = getenv(variable);
    for (size_t length; list && (length = strcspn(list, ",:"));
         list += length + (list[length] == ',')) {
        char name[128];
        snprintf(name, sizeof name, "%.*s", (int)length, list);
        for (int k = 0; k < kernel_count; k++)
            if (kernels[k].address == address && strstr(kernels[k].name, name))
                return true;
    }
    return false;
}

// NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the runtime's own name
void __cudaRegisterFunction(void **module, const char *address, char *function, const char *name,
                            int limit, void *thread, void *block, void *block_size, void *grid_size,
                            int *warp_size) {
    if (kernel_count < MOST_KERNELS)
        kernels[kernel_count].address = address, kernels[kernel_count++].name = name;
    REAL(__cudaRegisterFunction)
    (module, address, function, name, limit, thread, block, block_size, grid_size, warp_size);
}
// NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)

cudaError_t cudaDriverGetVersion(int *version) {
    *version = driver_version();
    return cudaSuccess;
}

cudaError_t cudaGetDeviceCount(int *count) {
    for (*count = 0; capability(*count);)
        ++*count;
    if (driver_version() / 1000 < CUDART_VERSION / 1000)
        return cudaErrorInsufficientDriver;
    return *count ? cudaSuccess : cudaErrorNoDevice;
}

cudaError_t cudaSetDevice(int card) {
    if (!capability(card))
        return cudaErrorInvalidDevice;
    current_card = card;
    return REAL(cudaSetDevice)(0);
}

cudaError_t cudaGetDeviceProperties(struct cudaDeviceProp *properties, int card) {
    *properties =
        (struct cudaDeviceProp){.major = capability(card) / 10, .minor = capability(card) % 10};
    const char *rank = getenv("MOCK_OWN_CARD") ? getenv("OMPI_COMM_WORLD_RANK") : NULL;
    properties->pciBusID = 1 + card + (rank ? (int)strtol(rank, NULL, 10) : 0);
    snprintf(properties->name, sizeof properties->name, "Mock %d", capability(card));
    return capability(card) ? cudaSuccess : cudaErrorInvalidDevice;
}

cudaError_t cudaDeviceGetAttribute(int *value, enum cudaDeviceAttr attribute, int card) {
    (void)card;
    if (getenv("MOCK_WATCHDOG") && attribute == cudaDevAttrKernelExecTimeout)
        return *value = 1, cudaSuccess;
    if (getenv("MOCK_WATCHDOG") && attribute == cudaDevAttrMaxThreadsPerMultiProcessor)
        return *value = 1, cudaSuccess;
    return REAL(cudaDeviceGetAttribute)(value, attribute, 0);
}

cudaError_t cudaFuncGetAttributes(struct cudaFuncAttributes *attributes, const void *kernel) {
    if (capability(current_card) < OLDEST_CARD)
        return cudaErrorNoKernelImageForDevice;
    return REAL(cudaFuncGetAttributes)(attributes, kernel);
}

static void log_card(void) {
    const char *folder = getenv("MOCK_LOG"), *rank = getenv("OMPI_COMM_WORLD_RANK");
    if (!folder)
        return;
    char path[4096];
    snprintf(path, sizeof path, "%s/%s-%d", folder, rank ? rank : "0", current_card);
    FILE *file = fopen(path, "w");
    if (file)
        fclose(file);
}

cudaError_t cudaLaunchKernel(const void *kernel, dim3 grid, dim3 block, void **arguments,
                             size_t shared, cudaStream_t stream) {
    if (capability(current_card) < OLDEST_CARD)
        return cudaErrorNoKernelImageForDevice;
    log_card();
    if (names_kernel("MOCK_FAULT", kernel))
        fault = (cudaError_t)strtol(strchr(getenv("MOCK_FAULT"), ':') + 1, NULL, 10);
    if (fault)
        return getenv("CUDA_LAUNCH_BLOCKING") ? fault : cudaSuccess;
    if (names_kernel("MOCK_SKIP", kernel))
        return cudaSuccess;
    return REAL(cudaLaunchKernel)(kernel, grid, block, arguments, shared, stream);
}

cudaError_t cudaMalloc(void **memory, size_t bytes) {
    return fault ? fault : REAL(cudaMalloc)(memory, bytes);
}

cudaError_t cudaMemcpy(void *to, const void *from, size_t bytes, enum cudaMemcpyKind kind) {
    return fault ? fault : REAL(cudaMemcpy)(to, from, bytes, kind);
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
    return fault ? fault : REAL(cudaStreamSynchronize)(stream);
}

cudaError_t cudaDeviceSynchronize(void) { return fault ? fault : REAL(cudaDeviceSynchronize)(); }

#pragma GCC visibility pop
