// Makes new puffs: one a step from each source, with all that it releases in the step (Zhou and Li,
// 1991, equation 4), or two where a plume may penetrate the lid (their equations 11 and 12).
#include "puff/puffs.h"

// A box or a line becomes a virtual point with the same variances.
DEVICE_FN void release_puffs(const PuffReleaseArgs *args, size_t index) {
    const Emissions *from = &args->from;
    const DispersionPool *pool = &from->pool;
    Emission emission = from->emissions[index];
    EmissionSource source = from->sources[tag_source(emission.tag)];
    uint32_t carrier = tag_carrier(emission.tag);
    Float3 at = add_scaled3(source.corner, source.extent, 0.5f), size = source.extent;
    PlumeRise rise = plume_rise(&source.stack, at, &from->wind, &from->layer);
    float across = squaref(source.horizontal_spread) + (squaref(size.x) + squaref(size.y)) / 24.0f;
    float up = squaref(source.vertical_spread) + squaref(size.z) / 12.0f;
    float lid = from->layer.mixing_height, below = 1.0f - rise.share_aloft;
    int parts = source.stack.diameter > 0.0f ? 2 : 1;
    for (int part = 0; part < parts; part++) {
        size_t i = pool->count + emission.first + (size_t)part;
        float share = part ? 1.0f - below : below, height = part ? rise.height_aloft : rise.height;
        for (int column = 0; column < PUFF_COLUMNS; column++)
            *pool_at(pool, column, i) = 0.0f;
        *pool_at(pool, POOL_X, i) = at.x;
        *pool_at(pool, POOL_Y, i) = at.y;
        *pool_at(pool, POOL_HEIGHT, i) = height;
        *pool_at(pool, POOL_AGE, i) = share > 0.0f ? -emission.delay : POOL_AGE_GONE;
        *pool_at(pool, POOL_TAG, i) = tag_make(args->keeps_groups ? source.group : 0, carrier);
        *pool_at(pool, PUFF_SETTLING, i) =
            settling_speed(&from->carriers[carrier], emission.deviate);
        *pool_at(pool, PUFF_VARIANCE_ACROSS, i) =
            maxf(across + squaref(rise.spread), PUFF_LEAST_VARIANCE);
        *pool_at(pool, PUFF_VARIANCE_UP, i) = maxf(up + squaref(rise.spread), PUFF_LEAST_VARIANCE);
        *pool_at(pool, PUFF_LID, i) = height > lid ? -lid : lid;
        *pool_at(pool, PUFF_DURATION, i) = emission.gap;
        *pool_at(pool, PUFF_LAST_U, i) = PUFF_WIND_UNKNOWN;
        for (int s = 0; s < pool->species_count; s++)
            *pool_amount(pool, s, i) =
                (float)parts * share *
                from->amounts[index * (size_t)pool->species_count + (size_t)s];
    }
}
DEFINE_KERNEL(puff_release, PuffReleaseArgs, release_puffs)
