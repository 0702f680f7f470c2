#include "dispersion/pool.h"

DEVICE_FN void weigh_items(const PoolWeighArgs *args, size_t first) {
    MassBudget own = budget_copy_of(&args->budget, first);
    LaneMask present = pool_ages(&args->pool, first) > POOL_AGE_GONE;
    for (int s = 0; s < args->pool.species_count; s++)
        budget_add(&own, s, BUDGET_AIRBORNE,
                   lanes_where(present, lanes_load(pool_amount(&args->pool, s, first))));
}
DEFINE_LANES_KERNEL(pool_weigh, PoolWeighArgs, weigh_items)
