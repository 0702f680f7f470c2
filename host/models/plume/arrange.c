#include "models/plume/arrange.h"

enum { PARTICLES_TO_A_BIN = 4 };

static void reserve(PlumeArrangement *arrangement, Device *device, size_t capacity) {
    if (arrangement->capacity >= capacity)
        return;
    device_free(device, arrangement->keys);
    device_free(device, arrangement->order);
    device_free(device, arrangement->starts);
    *arrangement = (PlumeArrangement){
        device_allocate(device, capacity, sizeof(uint32_t)),
        device_allocate(device, capacity, sizeof(uint32_t)),
        device_allocate(device, capacity / PARTICLES_TO_A_BIN + 3, sizeof(uint32_t)), capacity};
}

void plume_arrange(PlumeArrangement *arrangement, Device *device, DispersionPool *pool, size_t gone,
                   const WindField *wind, float grown_age) {
    reserve(arrangement, device, pool->capacity);
    PlumeArrangeArgs args = {*pool,
                             *wind,
                             arrangement->keys,
                             arrangement->order,
                             .gathered =
                                 arrangement->keys, // which are spent once the order is known
                             .bin_count = 1,
                             .grown_age = grown_age};
    if (!wind_is_uniform(wind)) {
        size_t cells = (size_t)wind->grid.nx * (size_t)wind->grid.ny * (size_t)wind->grid.nz;
        while (cells >> args.shift > pool->count / PARTICLES_TO_A_BIN)
            args.shift++;
        args.bin_count = (uint32_t)(cells >> args.shift) + 2;
    }
    plume_find_bins(device, pool->count, &args);
    device_bin(device, args.keys, pool->count, args.bin_count, args.order, arrangement->starts);
    pool->count -= gone;
    for (args.column = 0; args.column < pool_columns(pool); args.column++) {
        plume_gather(device, pool->count, &args);
        device_copy(device, pool_at(pool, args.column, 0), args.gathered,
                    pool->count * sizeof(float));
    }
}
