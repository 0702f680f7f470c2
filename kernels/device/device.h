// A place where kernels run: its memory, copies, primitives and clock.
//
// Errors are sticky. After the first, every call does nothing and device_error says what went
// wrong, so a model checks once, before it trusts a result.
#pragma once

#include "device/portable.h"

typedef struct Device Device;

typedef enum { BACKEND_CUDA, BACKEND_HIP, BACKEND_CPU, BACKEND_REFERENCE, BACKEND_COUNT } Backend;

typedef struct {
    bool built;        // this build has the back end
    bool found;        // this machine has a device or a driver for it, whether or not they work
    bool usable;       // it can run
    bool queues_work;  // a kernel's call returns at once, and no thread of the host does its work
    int card;          // which of the back end's cards this is; 0 on a CPU
    char name[320];    // the device, or why there is none
    size_t free_bytes; // memory that a run may take
} DeviceInfo;

C_LINKAGE const char *backend_name(Backend backend);
// Cards count from 0. This takes no memory on any of them. A CPU back end has one.
C_LINKAGE int backend_card_count(Backend backend);
C_LINKAGE DeviceInfo backend_probe(Backend backend, int card);

// `threads` is 0 for all processors. Returns NULL only when the host is out of memory.
C_LINKAGE Device *device_open(Backend backend, int card, int threads);
// Also frees what is still allocated.
C_LINKAGE void device_close(Device *device);
C_LINKAGE const char *device_error(const Device *device); // NULL while all is well
C_LINKAGE Backend device_backend(const Device *device);
C_LINKAGE const DeviceInfo *device_info(const Device *device);
C_LINKAGE int device_threads(const Device *device);

// What a model may ask in order to lay out its work. It never asks which back end it has.
typedef struct {
    bool runs_on_host;  // so kernels take the host's processor time, and work through its caches
    bool cheap_atomics; // adding atomically, in the order of memory, is quicker than gathering
    int workers;        // threads that are each worth a band or a copy of their own; may be 0
    int binning_bytes;  // about what device_bin takes for each key, beside its arguments
} DeviceTraits;
C_LINKAGE DeviceTraits device_traits(const Device *device);

typedef struct {
    size_t bytes, peak_bytes; // allocated
    size_t downloaded_bytes;
    uint64_t launches, uploads, waits; // on a GPU: kernels queued, copies to it, and waits for it
} DeviceUsage;
C_LINKAGE DeviceUsage device_usage(const Device *device);

// Memory comes zeroed, and aligned to 64 bytes.
C_LINKAGE void *device_allocate(Device *device, size_t count, size_t item_size);
// Replaces an array with one of another size that starts with the same items.
C_LINKAGE void *device_resize(Device *device, void *array, size_t count, size_t item_size);
// A new array that holds a copy of host memory.
C_LINKAGE void *device_clone(Device *device, const void *host, size_t count, size_t item_size);
C_LINKAGE void device_free(Device *device, void *array);

C_LINKAGE void device_upload(Device *device, void *to, const void *host, size_t bytes);
// Waits for earlier work. After an error it gives zeros.
C_LINKAGE void device_download(Device *device, void *host, const void *from, size_t bytes);
C_LINKAGE void device_copy(Device *device, void *to, const void *from, size_t bytes);
C_LINKAGE void device_zero(Device *device, void *array, size_t bytes);

// Keys with their values, and spare arrays of the same size.
typedef struct {
    uint32_t *keys, *values, *spare_keys, *spare_values;
} SortBuffers;

// Stable sort by the low `key_bits` bits. It may swap the arrays with their spares.
C_LINKAGE void device_sort(Device *device, SortBuffers *buffers, size_t count, int key_bits);
// Lists the indices of the keys bin by bin, in rising order within each: those of bin b are
// order[starts[b]] up to order[starts[b + 1]]. A key is below `bin_count`, or NO_BIN to be left
// out. The keys are lost. On a CPU it is quickest when they are already nearly in order.
#define NO_BIN UINT32_MAX
C_LINKAGE void device_bin(Device *device, uint32_t *keys, size_t count, uint32_t bin_count,
                          uint32_t *order, uint32_t *starts);
// Replaces each item with the sum of those before it.
C_LINKAGE void device_scan(Device *device, uint32_t *items, size_t count);

// Marks time the queue of work without stalling it. A mark is below DEVICE_MARK_COUNT.
enum { DEVICE_MARK_COUNT = 256 };
C_LINKAGE void device_mark(Device *device, int mark);
// Waits for the later mark.
C_LINKAGE double device_seconds_between(Device *device, int earlier, int later);
// Names the work that follows, for error messages. The string must outlive the device.
C_LINKAGE void device_label(Device *device, const char *stage);
