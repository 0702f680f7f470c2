// What passes between the device, the host and the other ranks.
#include "water/shallow/layer.h"

Status shallow_device_status(const Shallow *shallow) {
    const char *error = device_error(shallow->device);
    return error ? FAILED("%s", error) : OK;
}

Status shallow_host_scratch(Shallow *shallow, size_t bytes, void **room) {
    struct ShallowScratch *scratch = &shallow->scratch;
    if (bytes >= scratch->host_bytes) {
        scratch->host_bytes = 2 * bytes + 1;
        TRY_MEMORY(scratch->host = arena_allocate(shallow->arena, scratch->host_bytes, 1));
    }
    *room = scratch->host;
    return OK;
}

void *shallow_device_scratch(Shallow *shallow, size_t bytes) {
    struct ShallowScratch *scratch = &shallow->scratch;
    if (bytes > scratch->device_bytes) {
        device_free(shallow->device, scratch->device);
        scratch->device = device_allocate(shallow->device, scratch->device_bytes = bytes, 1);
    }
    return scratch->device;
}

Status shallow_collect(Shallow *shallow, void *host, const void *array, size_t bytes) {
    device_download(shallow->device, host, array, bytes);
    TRY(shallow_device_status(shallow));
    return ranks_sum(shallow->ranks, (uint32_t *)host, bytes / sizeof(uint32_t));
}

Status shallow_combine(Shallow *shallow, void *array, size_t bytes) {
    if (shallow->ranks->count == 1)
        return OK;
    void *host = NULL;
    TRY(shallow_host_scratch(shallow, bytes, &host));
    TRY(shallow_collect(shallow, host, array, bytes));
    device_upload(shallow->device, array, host, bytes);
    return OK;
}

Status shallow_exchange(Shallow *shallow, ShallowLayer *layer, int rows) {
    if (layer->holders == 1)
        return OK;
    const FloodGrid *grid = &layer->grid;
    size_t cells = (size_t)rows * (size_t)grid->tiles[0] * FLOOD_TILE, count = 0;
    size_t bytes = cells * FLOOD_HALO_FIELDS * sizeof(float);
    char *host = NULL;
    TRY(shallow_host_scratch(shallow, 4 * bytes, (void **)&host));
    FloodHaloArgs args = {.grid = *grid, .values = shallow_device_scratch(shallow, bytes)};
    Parcel sends[2], receives[2];
    int received_rows[2];
    for (int up = 0; up < 2; up++) {
        if (up ? grid->own_end == grid->tiles[1] : grid->own_first == 0)
            continue;
        int cut = grid->first_row + (up ? grid->own_end : grid->own_first) * FLOOD_TILE;
        args.first_row = up ? cut - rows : cut;
        received_rows[count] = up ? cut : cut - rows;
        sends[count] = (Parcel){shallow->ranks->rank + 2 * up - 1, host + count * bytes, bytes};
        receives[count] = (Parcel){sends[count].rank, host + (2 + count) * bytes, bytes};
        flood_halo(shallow->device, cells, &args);
        device_download(shallow->device, sends[count++].data, args.values, bytes);
    }
    TRY(ranks_exchange_known(shallow->ranks, sends, count, receives, count));
    args.unpacks = true;
    for (size_t k = 0; k < count; k++) {
        args.first_row = received_rows[k];
        device_upload(shallow->device, args.values, receives[k].data, bytes);
        flood_halo(shallow->device, cells, &args);
    }
    return OK;
}
