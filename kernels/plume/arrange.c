// Keeps the pool in an order in which neighbours read the same wind and tally the same planes.
#include "plume/particles.h"

// Layer by layer. The squeeze over high ground is left out: any order gives the same result.
DEVICE_FN uint32_t bin_of_place(const PlumeArrangeArgs *args, Float3 at) {
    const WindGrid *grid = &args->wind.grid;
    BilinearCell cell = wind_bilinear_cell(grid, at.x, at.y);
    float level = args->wind.before.by_height[log_table_find(at.z).index].x;
    size_t layer = (size_t)(int)clampf(level, 0.0f, (float)(grid->nz - 1));
    size_t row = layer * (size_t)grid->ny + (size_t)cell.j;
    return (uint32_t)((row * (size_t)grid->nx + (size_t)cell.i) >> args->shift);
}

DEVICE_FN void find_bin(const PlumeArrangeArgs *args, size_t i) {
    const DispersionPool *pool = &args->pool;
    float age = *pool_at(pool, POOL_AGE, i);
    uint32_t bin = age > POOL_AGE_GONE ? args->bin_count - 1 : NO_BIN;
    if (args->bin_count > 1 && age >= args->grown_age)
        bin = bin_of_place(args, vec3(*pool_at(pool, POOL_X, i), *pool_at(pool, POOL_Y, i),
                                      *pool_at(pool, POOL_HEIGHT, i)));
    args->keys[i] = bin;
}
DEFINE_KERNEL(plume_find_bins, PlumeArrangeArgs, find_bin)

DEVICE_FN void gather_item(const PlumeArrangeArgs *args, size_t i) {
    args->gathered[i] = float_bits(*pool_at(&args->pool, args->column, args->order[i]));
}
DEFINE_KERNEL(plume_gather, PlumeArrangeArgs, gather_item)
