#include "plume/sampling.h"

DEVICE_FN void sample_particles(const SnapshotArgs *args, size_t first) {
    const Pool *pool = &args->pool;
    const Lanes zero = lanes_of(0.0f);
    Lanes age = pool_ages(pool, first);
    Lanes3 at = pool_load3(pool, COLUMN_X, first);
    Passage passage = {at, at, at, lanes_where(age >= 0.0f, lanes_of(1.0f)), zero, zero};
    passage_set_widths(&passage, &args->sampler, age);
    Carried carried;
    for (carried.first = 0; carried.first < pool->species_count; carried.first += SPECIES_AT_ONCE) {
        carried.count = mini(pool->species_count - carried.first, SPECIES_AT_ONCE);
        for (int k = 0; k < carried.count; k++)
            carried.mean[k] = lanes_load(pool_amount(pool, carried.first + k, first));
        sample_air(&args->sampler, &passage, &carried);
    }
}
DEFINE_LANES_KERNEL(plume_snapshot, SnapshotArgs, sample_particles)
