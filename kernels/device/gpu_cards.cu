// Finds the cards, and says why one cannot be used.
#include "device/gpu.h"

#include <cstdio>

#include "device/amd_cards.h"

#define DESCRIBE(info, ...) snprintf((info)->name, sizeof(info)->name, __VA_ARGS__)

namespace GPU_BACKEND {

#if defined(__HIPCC__)

using Properties = hipDeviceProp_t;

// Before version 6, HIP aborts at its first call if the program has no code for one of the
// cards.
static bool runtime_can_start(DeviceInfo *info) {
    char stranger[16];
    if (!amd_card_lacks_code(AMD_TOPOLOGY, GPU_ARCHITECTURES, HIP_VERSION_MAJOR < 6, stranger))
        return true;
    info->found = true;
    DESCRIBE(info,
             "a card is a %s, and this build has code only for %s. Add it to "
             "SPINDRIFT_HIP_ARCHITECTURES, or choose another card with ROCR_VISIBLE_DEVICES",
             stranger, GPU_ARCHITECTURES);
    return false;
}

static void explain_absence(DeviceInfo *info, hipError_t result) {
    info->found = result != hipErrorNoDevice && result != hipErrorInvalidDevice;
    if (result == hipErrorInsufficientDriver)
        DESCRIBE(info, "the AMD driver is too old for HIP %d.%d. Update it", HIP_VERSION_MAJOR,
                 HIP_VERSION_MINOR);
    else if (info->found)
        DESCRIBE(info, "the AMD driver cannot be used (%s)", hipGetErrorString(result));
    else
        DESCRIBE(info, "no AMD card was found, or this user may not open /dev/kfd");
}

static bool explain_refusal(DeviceInfo *info, const Properties &card, hipError_t result) {
    if (result != hipErrorNoBinaryForGpu && result != hipErrorInvalidDeviceFunction)
        return false;
    DESCRIBE(info,
             "%.64s is a %.32s, and this build has code only for %s. Add it to "
             "SPINDRIFT_HIP_ARCHITECTURES",
             card.name, card.gcnArchName, GPU_ARCHITECTURES);
    return true;
}

#else

using Properties = cudaDeviceProp;

static bool runtime_can_start(DeviceInfo *) { return true; }

// As 1000 major + 10 minor; 0 without a driver.
static int driver_version() {
    int version = 0;
    return cudaDriverGetVersion(&version) == cudaSuccess ? version : 0;
}

static void explain_old_driver(DeviceInfo *info) {
    int driver = driver_version();
    DESCRIBE(info,
             "the NVIDIA driver is too old: it supports CUDA %d.%d, and this build needs %d.%d. "
             "Update the driver, or build with an older toolkit",
             driver / 1000, driver % 1000 / 10, CUDART_VERSION / 1000, CUDART_VERSION % 1000 / 10);
}

// A missing driver and an old one give the same error.
static void explain_absence(DeviceInfo *info, cudaError_t result) {
    if (driver_version() == 0 || result == cudaErrorStubLibrary) {
        DESCRIBE(info, "no NVIDIA driver is installed");
    } else if (result == cudaErrorNoDevice) {
        DESCRIBE(info, "no NVIDIA card was found, or CUDA_VISIBLE_DEVICES hides them all");
    } else {
        info->found = true;
        if (result == cudaErrorInsufficientDriver)
            explain_old_driver(info);
        else
            DESCRIBE(info, "the NVIDIA driver cannot be used (%s)", cudaGetErrorString(result));
    }
}

static bool explain_refusal(DeviceInfo *info, const Properties &card, cudaError_t result) {
    switch (result) {
    case cudaErrorUnsupportedPtxVersion:
    case cudaErrorCallRequiresNewerDriver:
        explain_old_driver(info);
        return true;
    case cudaErrorNoKernelImageForDevice:
    case cudaErrorInvalidDeviceFunction:
        DESCRIBE(
            info,
            "%.64s has compute capability %d.%d, and this build has no code for it. Build with "
            "-DCMAKE_CUDA_ARCHITECTURES=%d%d and a toolkit that supports the card",
            card.name, card.major, card.minor, card.major, card.minor);
        return true;
    default:
        return false;
    }
}

#endif

// Loading this kernel shows whether the build has code for the card.
static __global__ void do_nothing() {}

// Says why, if there are none.
static int count_cards(DeviceInfo *info) {
    if (!runtime_can_start(info))
        return 0;
    int count = 0;
    GPU(Error_t) result = GPU(GetDeviceCount)(&count);
    if (result == GPU(Success) && count > 0)
        return count;
    explain_absence(info, result == GPU(Success) ? GPU(ErrorNoDevice) : result);
    return 0;
}

int card_count() {
    DeviceInfo unused = {};
    return count_cards(&unused);
}

uint64_t card_address(int card) {
    Properties found = {};
    if (GPU(GetDeviceProperties)(&found, card) != GPU(Success))
        return 0;
    return (uint64_t)found.pciDomainID << 32 | (uint64_t)found.pciBusID << 16 |
           (uint64_t)found.pciDeviceID;
}

void probe(DeviceInfo *info) {
    info->queues_work = true;
    int count = count_cards(info);
    if (count == 0)
        return;
    info->found = true;
    if (info->card >= count) {
        DESCRIBE(info, "there is no device %d; the last is %d", info->card, count - 1);
        return;
    }
    Properties card = {};
    GPU(FuncAttributes) attributes;
    size_t total_bytes = 0;
    GPU(Error_t) result = GPU(GetDeviceProperties)(&card, info->card);
    if (result == GPU(Success))
        result = GPU(SetDevice)(info->card);
    if (result == GPU(Success))
        result = GPU(FuncGetAttributes)(&attributes, (const void *)do_nothing);
    if (result == GPU(Success))
        result = GPU(MemGetInfo)(&info->free_bytes, &total_bytes);
    // Kernels that have yet to be loaded take some, for their code and their stacks.
    const size_t reserve = info->free_bytes / 16, most_reserve = (size_t)256 << 20;
    info->free_bytes -= reserve < most_reserve ? reserve : most_reserve;
    (void)GPU(GetLastError)(); // or CUB would take it for its own, on another card
    info->usable = result == GPU(Success);
    if (info->usable)
        DESCRIBE(info, "%s", card.name);
    else if (!explain_refusal(info, card, result))
        DESCRIBE(info, "%.64s cannot be used (%s)", card.name, GPU(GetErrorString)(result));
}

} // namespace GPU_BACKEND
