#include "dispersion/pool.h"

DEVICE_FN void weigh_items(const WeighArgs *args, size_t first) {
    Ledger own = ledger_of(&args->ledger, first);
    LaneMask present = pool_ages(&args->pool, first) > AGE_GONE;
    for (int s = 0; s < args->pool.species_count; s++)
        ledger_add(&own, s, TERM_AIRBORNE,
                   lanes_where(present, lanes_load(pool_amount(&args->pool, s, first))));
}
DEFINE_LANES_KERNEL(pool_weigh, WeighArgs, weigh_items)
