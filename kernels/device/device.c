// What all back ends share: sticky errors and the account of memory.
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "device/backend.h"
#include "device/kernel.h"
#include "device/sharing.h"

static const BackendOperations *const backends[BACKEND_COUNT] = {
#ifdef HAVE_CUDA
    [BACKEND_CUDA] = &cuda_operations,
#endif
#ifdef HAVE_HIP
    [BACKEND_HIP] = &hip_operations,
#endif
    [BACKEND_CPU] = &cpu_operations,
    [BACKEND_REFERENCE] = &reference_operations,
};

const char *backend_name(Backend backend) {
    static const char *const names[BACKEND_COUNT] = {"cuda", "hip", "cpu", "reference"};
    return names[backend];
}

int backend_card_count(Backend backend) {
    return backends[backend] ? backends[backend]->card_count() : 0;
}

DeviceInfo backend_probe(Backend backend, int card) {
    DeviceInfo info = {
        .built = backends[backend] != NULL, .card = card, .name = "not in this build"};
    if (info.built)
        backends[backend]->probe(&info);
    return info;
}

Device *device_open(Backend backend, int card, int threads) {
    Device *device = calloc(1, sizeof *device);
    if (!device)
        return NULL;
    device->backend = backend;
    device->threads = threads;
    device->info = backend_probe(backend, card);
    if (!device->info.usable) {
        device_fail(device, "%s", device->info.name);
        return device;
    }
    device->operations = backends[backend];
    device->operations->open(device);
    return device;
}

void device_share_memory(Device *device, int sharers) {
    device->info.free_bytes /= (size_t)sharers;
}

uint64_t device_memory_mark(const Device *device) {
    return device->address ? device->address : (uint64_t)device->info.card;
}

void device_close(Device *device) {
    if (!device)
        return;
    while (device->allocations)
        device_free(device, device->allocations->memory);
    if (device->operations)
        device->operations->close(device);
    free(device);
}

void device_fail(Device *device, const char *format, ...) {
    if (device_error(device))
        return;
    char cause[768];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    snprintf(device->error, sizeof device->error, "back end %s%s%s: %s",
             backend_name(device->backend), device->stage ? ", stage " : "",
             device->stage ? device->stage : "", cause);
}

const char *device_error(const Device *device) { return device->error[0] ? device->error : NULL; }
Backend device_backend(const Device *device) { return device->backend; }
const DeviceInfo *device_info(const Device *device) { return &device->info; }
int device_threads(const Device *device) { return device->threads; }
DeviceUsage device_usage(const Device *device) { return device->usage; }
void device_label(Device *device, const char *stage) { device->stage = stage; }
int device_variant(const Device *device) {
    return device_error(device) ? -1 : (int)device->variant;
}

DeviceTraits device_traits(const Device *device) {
    if (device->backend == BACKEND_CUDA || device->backend == BACKEND_HIP)
        return (DeviceTraits){.cheap_atomics = true, .binning_bytes = 11};
    return (DeviceTraits){.runs_on_host = true,
                          .workers = device->backend == BACKEND_CPU ? device->threads : 0};
}

void *device_allocate(Device *device, size_t count, size_t item_size) {
    if (device_error(device))
        return NULL;
    size_t bytes = 0;
    bool overflow = __builtin_mul_overflow(count ? count : 1, item_size, &bytes);
    Allocation *record = overflow ? NULL : malloc(sizeof *record);
    void *memory = record ? device->operations->allocate(device, bytes) : NULL;
    if (!memory) {
        free(record);
        device_fail(device, "out of memory: %.3g GB more is needed, with %.3g GB in use",
                    1e-9 * (double)count * (double)item_size, 1e-9 * (double)device->usage.bytes);
        return NULL;
    }
    *record = (Allocation){device->allocations, memory, bytes};
    device->allocations = record;
    device->usage.bytes += bytes;
    if (device->usage.bytes > device->usage.peak_bytes)
        device->usage.peak_bytes = device->usage.bytes;
    return memory;
}

static Allocation **find_allocation(Device *device, const void *array) {
    Allocation **link = &device->allocations;
    while (*link && (*link)->memory != array)
        link = &(*link)->next;
    return link;
}

void device_free(Device *device, void *array) {
    Allocation **link = find_allocation(device, array);
    Allocation *record = *link;
    if (!record)
        return;
    *link = record->next;
    device->operations->release(device, record->memory, record->bytes);
    device->usage.bytes -= record->bytes;
    free(record);
}

void *device_resize(Device *device, void *array, size_t count, size_t item_size) {
    const Allocation *old = *find_allocation(device, array);
    size_t kept = old ? old->bytes : 0;
    void *resized = device_allocate(device, count, item_size);
    device_copy(device, resized, array, kept < count * item_size ? kept : count * item_size);
    device_free(device, array);
    return resized;
}

void *device_clone(Device *device, const void *host, size_t count, size_t item_size) {
    void *array = device_allocate(device, count, item_size);
    device_upload(device, array, host, count * item_size);
    return array;
}

void *device_scratch(Device *device, size_t bytes) {
    if (!device->scratch || bytes > device->scratch_bytes) {
        device_free(device, device->scratch);
        device->scratch_bytes = bytes + bytes / 4;
        device->scratch = device_allocate(device, device->scratch_bytes, 1);
    }
    return device->scratch;
}

static bool has_work(const Device *device, size_t amount) {
    return amount > 0 && !device_error(device);
}

void device_upload(Device *device, void *to, const void *host, size_t bytes) {
    if (has_work(device, bytes))
        device->operations->copy(device, to, host, bytes, COPY_TO_DEVICE);
}

void device_download(Device *device, void *host, const void *from, size_t bytes) {
    if (has_work(device, bytes))
        device->operations->copy(device, host, from, bytes, COPY_TO_HOST);
    if (bytes > 0 && device_error(device))
        memset(host, 0, bytes);
    device->usage.downloaded_bytes += bytes;
}

void device_copy(Device *device, void *to, const void *from, size_t bytes) {
    if (has_work(device, bytes))
        device->operations->copy(device, to, from, bytes, COPY_WITHIN);
}

void device_zero(Device *device, void *array, size_t bytes) {
    if (has_work(device, bytes))
        device->operations->zero(device, array, bytes);
}

// CUB counts items in an int.
static bool primitive_can_run(Device *device, size_t count) {
    if (count > INT32_MAX)
        device_fail(device, "cannot sort or scan %zu items at once", count);
    return has_work(device, count);
}

void device_sort(Device *device, SortBuffers *buffers, size_t count, int key_bits) {
    if (primitive_can_run(device, count) && key_bits > 0)
        device->operations->sort(device, buffers, count, key_bits);
}

void device_scan(Device *device, uint32_t *items, size_t count) {
    if (primitive_can_run(device, count))
        device->operations->scan(device, items, count);
}

void device_bin(Device *device, uint32_t *keys, size_t count, uint32_t bin_count, uint32_t *order,
                uint32_t *starts) {
    if (count == 0)
        device_zero(device, starts, ((size_t)bin_count + 1) * sizeof *starts);
    if (primitive_can_run(device, count) && primitive_can_run(device, bin_count))
        device->operations->bin(device, keys, count, bin_count, order, starts);
}

void device_mark(Device *device, int mark) {
    if (!device_error(device))
        device->operations->mark(device, mark);
}

double device_seconds_between(Device *device, int earlier, int later) {
    return device_error(device) ? 0.0 : device->operations->seconds_between(device, earlier, later);
}
