#include "plume/sampling.h"

DEVICE_FN void sample_particles(const SnapshotArgs *args, size_t first) {
    const Pool *pool = &args->pool;
    const Lanes zero = lanes_of(0.0f);
    Lanes age = pool_ages(pool, first);
    Lanes3 at = pool_load3(pool, COLUMN_X, first);
    Passage passage = {at, at, at, lanes_where(age >= 0.0f, lanes_of(1.0f)), zero, zero};
    passage_set_widths(&passage, &args->sampler, age);
    Carried carried;
    for (int s = 0; s < pool->species_count; s += SPECIES_AT_ONCE) {
        carried_load(pool, first, s, &carried);
        sample_air(&args->sampler, &passage, &carried);
    }
}
DEFINE_LANES_KERNEL(plume_snapshot, SnapshotArgs, sample_particles)
